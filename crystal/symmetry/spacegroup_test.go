package symmetry

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
)

// International Tables list 1731 Wyckoff positions in all.
func TestWyckoffPositionsOfAllGroups(t *testing.T) {
	total := 0
	for number := 1; number <= 230; number++ {
		total += len(testenv.Must(Lookup(strconv.Itoa(number))).WyckoffPositions())
	}
	if total != 1731 {
		t.Errorf("%d positions", total)
	}
	var garnet [][2]int
	for _, w := range testenv.Must(Lookup("Ia-3d")).WyckoffPositions() {
		garnet = append(garnet, [2]int{len(w.Images), w.Freedom})
	}
	if want := [][2]int{{96, 3}, {48, 1}, {48, 1}, {32, 1}, {24, 0}, {24, 0}, {16, 0}, {16, 0}}; !slices.Equal(garnet, want) {
		t.Errorf("Ia-3d has %v", garnet)
	}
}

// The fourteen lattices together hold every group, and spglib agrees on what each is.
func TestCompatibleReachesAllGroups(t *testing.T) {
	rng, seen := rand.New(rand.NewPCG(1, 2)), map[int]bool{}
	for text, letters := range map[string]string{
		"7,8,9,81,97,103": "P", "9,7,11,90,104,90": "PC", "7,8.5,11,90,90,90": "PAIF", "9,9,14,90,90,90": "PI",
		"9,9,14,90,90,120": "PR", "14,14,14,90,90,90": "PIF",
	} {
		for _, centring := range crystal.Centrings() {
			if !slices.Contains([]byte(letters), centring.Letter[0]) {
				continue
			}
			cell := centring.Primitive(testenv.Must(crystal.ParseCell(text)))
			for _, g := range testenv.Must(Compatible(cell, 1e-4)) {
				if seen[g.Number] {
					continue
				}
				seen[g.Number] = true
				checkDetected(t, g, cell, rng)
			}
		}
	}
	if len(seen) != 230 {
		t.Errorf("only %d groups", len(seen))
	}
}

func checkDetected(t *testing.T, g SpaceGroup, cell crystal.Cell, rng *rand.Rand) {
	s, shift := crystal.Structure{Cell: cell}, crystal.Cart{0.11, 0.23, 0.37}
	for e := range crystal.Element(3) {
		for _, f := range g.Orbit(cell, crystal.Frac{rng.Float64(), rng.Float64(), rng.Float64()}, 0) {
			s.Elements, s.Positions = append(s.Elements, e+1), append(s.Positions, crystal.Frac(crystal.Cart(f).Add(shift)))
		}
	}
	found, primitive, origin, err := Detect(s, 1e-4)
	if err != nil || found.Number != g.Number {
		t.Fatalf("%s is taken for %s: %v", g.Symbol, found.Symbol, err)
	}
	at := func(atom int) crystal.Frac { return primitive.Frac(cell.Cart(s.Positions[atom]).Sub(origin)) }
	images := found.Orbit(primitive, at(0), 0)
	for atom := range images {
		near := func(f crystal.Frac) bool {
			return crystal.Cart(crystal.Frac(crystal.Cart(f).Sub(crystal.Cart(at(atom))).Add(crystal.Cart{.5, .5, .5})).Wrap()).Sub(crystal.Cart{.5, .5, .5}).Norm() < 1e-4
		}
		if !slices.ContainsFunc(images, near) {
			t.Fatalf("%s: the detected operations do not give atom %d", g.Symbol, atom)
		}
	}
}
