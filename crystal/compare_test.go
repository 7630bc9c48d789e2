package crystal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func diamond() Structure {
	s := Structure{Cell: Cell{{5.43, 0, 0}, {0, 5.43, 0}, {0, 0, 5.43}}}
	for _, f := range []Frac{{0, 0, 0}, {0, .5, .5}, {.5, 0, .5}, {.5, .5, 0}} {
		s.Elements = append(s.Elements, 14, 14)
		s.Positions = append(s.Positions, f, f.plus(Frac{.25, .25, .25}))
	}
	return s
}

// scattered returns n formula units of SiO2 in the cell, no two atoms closer than 1.5 Å.
func scattered(rng *rand.Rand, cell Cell, n int) Structure {
	s := Structure{Cell: cell}
	for _, e := range (Formula{{14, n}, {8, 2 * n}}).Atoms() {
		s.Elements, s.Positions = append(s.Elements, e), append(s.Positions, Frac{})
		for last, crowded := s.Len()-1, true; crowded; crowded = len(s.Neighbours(1.5)[last]) > 0 {
			s.Positions[last] = Frac{rng.Float64(), rng.Float64(), rng.Float64()}
		}
	}
	return s
}

func randomStructure(rng *rand.Rand, n int) Structure {
	length := func() float64 { return math.Cbrt(45*float64(n)) * (0.85 + 0.3*rng.Float64()) }
	angle := func() float64 { return 75 + 30*rng.Float64() }
	cell, _ := NewCell(length(), length(), length(), angle(), angle(), angle())
	return scattered(rng, cell, n)
}

// disguised returns s with another origin, atom order, orientation, set of axes and, at random, hand.
func disguised(rng *rand.Rand, s Structure) Structure {
	cell := s.Cell
	for range 4 {
		i := rng.IntN(3)
		cell[i] = cell[i].Add(cell[(i+1+rng.IntN(2))%3].Scale(float64(rng.IntN(3) - 1)))
	}
	var out Structure
	origin := Frac{rng.Float64(), rng.Float64(), rng.Float64()}
	for _, i := range rng.Perm(s.Len()) {
		out.Elements = append(out.Elements, s.Elements[i])
		out.Positions = append(out.Positions, cell.Frac(s.Cell.Cart(s.Positions[i])).plus(origin))
	}
	for range 2 + rng.IntN(2) {
		normal := randomDirection(rng)
		for i, v := range cell {
			cell[i] = v.Sub(normal.Scale(2 * v.Dot(normal)))
		}
	}
	out.Cell = cell
	return out
}

func randomDirection(rng *rand.Rand) Cart {
	v := Cart{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
	return v.Scale(1 / v.Norm())
}

// shaken moves every atom by distance, and returns the displacements about their mean.
func shaken(rng *rand.Rand, s Structure, distance float64) (Structure, Match) {
	s = s.Clone()
	moves, mean := make([]Cart, s.Len()), Cart{}
	for i := range moves {
		moves[i] = randomDirection(rng).Scale(distance)
		mean = mean.Add(moves[i].Scale(1 / float64(s.Len())))
		s.Positions[i] = s.Positions[i].plus(s.Cell.Frac(moves[i]))
	}
	var m Match
	for _, move := range moves {
		d := move.Sub(mean).Norm()
		m = Match{math.Hypot(m.RMS, d/math.Sqrt(float64(s.Len()))), max(m.Max, d)}
	}
	return s, m
}

func TestCompareRecoversKnownDisplacements(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		s := randomStructure(rng, 1+rng.IntN(5))
		moved, want := shaken(rng, s.Repeat([3]int{1 + rng.IntN(3), 1 + rng.IntN(2), 1}), 0.24*rng.Float64())
		a, b := disguised(rng, s), disguised(rng, moved)
		if round%2 == 0 {
			a, b = b, a
		}
		got, ok := Compare(a, b, Tolerance{})
		if !ok || math.Abs(got.RMS-want.RMS) > 2e-3 || math.Abs(got.Max-want.Max) > 5e-3 || !Same(a, b, Tolerance{}) {
			t.Errorf("round %d: got %v, %v; want %v", round, got, ok, want)
		}
	}
}

func TestCompareUnrelatedSupercells(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	shapes := [][3]int{{2, 1, 1}, {1, 1, 2}, {1, 3, 1}, {2, 2, 1}, {1, 1, 5}, {3, 1, 2}}
	for round := range 100 {
		s, noise := randomStructure(rng, 3), float64(round%2)*0.1
		a, _ := shaken(rng, disguised(rng, s).Repeat(shapes[rng.IntN(len(shapes))]), noise)
		b, _ := shaken(rng, disguised(rng, s).Repeat(shapes[rng.IntN(len(shapes))]), noise)
		if got, ok := Compare(a, b, Tolerance{}); !ok || math.Abs(got.RMS-noise*math.Sqrt2) > 0.4*noise+1e-6 {
			t.Errorf("round %d: got %v, %v with noise %g", round, got, ok, noise)
		}
	}
}

func TestCompareLimits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	s := randomStructure(rng, 8)
	move := func(distance float64) func(*Structure) {
		return func(s *Structure) { s.Positions[0] = s.Positions[0].plus(s.Cell.Frac(Cart{distance, 0, 0})) }
	}
	stretch := func(k ...float64) func(*Structure) {
		return func(s *Structure) { s.Cell = Cell{s.Cell[0].Scale(k[0]), s.Cell[1].Scale(k[1]), s.Cell[2].Scale(k[2])} }
	}
	for name, c := range map[string]struct {
		change    func(*Structure)
		tolerance Tolerance
		same      bool
	}{
		"anchor moved 0.5 Å":     {move(0.5), Tolerance{}, true},
		"anchor moved 0.55 Å":    {move(0.55), Tolerance{}, false},
		"wider Max":              {move(0.55), Tolerance{Max: 0.6}, true},
		"narrower RMS":           {move(0.5), Tolerance{RMS: 0.05}, false},
		"all moved 0.3 Å":        {func(s *Structure) { *s, _ = shaken(rng, *s, 0.3) }, Tolerance{}, false},
		"one axis 4% longer":     {stretch(1.04, 1, 1), Tolerance{}, true},
		"one axis 12% longer":    {stretch(1.12, 1, 1), Tolerance{}, false},
		"all axes 8% longer":     {stretch(1.08, 1.08, 1.08), Tolerance{}, true},
		"all axes 15% longer":    {stretch(1.15, 1.15, 1.15), Tolerance{}, false},
		"two elements exchanged": {func(s *Structure) { s.Elements[0], s.Elements[23] = 8, 14 }, Tolerance{}, false},
		"another element":        {func(s *Structure) { s.Elements[0] = 32 }, Tolerance{}, false},
		"two atoms on one site":  {func(s *Structure) { s.Positions[1] = s.Positions[2] }, Tolerance{}, false},
		"half occupied":          {func(s *Structure) { s.Occupancies = slices.Repeat([]float64{0.5}, 24) }, Tolerance{}, false},
		"not a number":           {func(s *Structure) { s.Positions[3][1] = math.NaN() }, Tolerance{}, false},
		"empty":                  {func(s *Structure) { *s = Structure{} }, Tolerance{}, false},
	} {
		changed := s.Clone()
		c.change(&changed)
		if Same(s, changed, c.tolerance) != c.same || Same(changed, s, c.tolerance) != c.same {
			t.Errorf("%s: want %v", name, c.same)
		}
	}
}

func TestCompareSeesOneDefectInALargeCell(t *testing.T) {
	perfect := diamond().Repeat([3]int{4, 4, 4})
	for name, position := range map[string]Frac{"interstitial": {.125, .125, .125}, "doubled atom": perfect.Positions[1]} {
		faulty := perfect.Clone()
		faulty.Positions[0] = position
		warm, _ := shaken(rand.New(rand.NewPCG(4, 4)), perfect, 0.1)
		if Same(warm, faulty, Tolerance{}) || Same(perfect, faulty, Tolerance{}) || Same(faulty, diamond(), Tolerance{}) {
			t.Errorf("%s passes for the perfect crystal", name)
		}
		if !Same(faulty, disguised(rand.New(rand.NewPCG(4, 4)), faulty), Tolerance{Max: 0.1}) && name == "interstitial" {
			t.Errorf("%s differs from itself", name)
		}
	}
}

func TestCompareFindsTheOneExactSuperpositionAmongThousands(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	warm, _ := shaken(rng, diamond().Repeat([3]int{3, 3, 3}), 0.1)
	if got, ok := Compare(warm, disguised(rng, warm), Tolerance{}); !ok || got.Max > 1e-6 {
		t.Errorf("got %v, %v", got, ok)
	}
}

func BenchmarkCompare(b *testing.B) {
	rng := rand.New(rand.NewPCG(5, 5))
	cell := Cell{{9.9, 0, 0}, {0, 9.9, 0}, {0, 0, 6.9}}
	glass, si64, si512 := scattered(rng, cell, 16), diamond().Repeat([3]int{2, 2, 2}), diamond().Repeat([3]int{4, 4, 4})
	warm := func(s Structure) Structure { s, _ = shaken(rng, s, 0.1); return s }
	faulty := warm(si512)
	faulty.Positions[0] = Frac{.125, .125, .125}
	for name, pair := range map[string][2]Structure{
		"48 different": {glass, scattered(rng, cell, 16)}, "48 alike": {glass, warm(glass)},
		"64 one exact": {si64, warm(si64)}, "64 both warm": {warm(si64), warm(si64)},
		"512 one exact": {si512, warm(si512)}, "512 both warm": {warm(si512), warm(si512)},
		"512 defect": {si512, faulty}, "512 warm and defect": {warm(si512), faulty},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Compare(pair[0], pair[1], Tolerance{})
			}
		})
	}
	b.Run("48 fingerprint", func(b *testing.B) {
		for b.Loop() {
			glass.Fingerprint()
		}
	})
}
