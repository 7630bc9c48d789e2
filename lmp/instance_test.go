package lmp_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/lmp"
)

const sodium, chlorine crystal.Element = 11, 17

// soft has the energy A·(1 + cos(πr/4)) within 4 Å, which a test can sum by itself.
var (
	soft = lmp.Model{
		Elements: []crystal.Element{chlorine, sodium},
		Commands: []string{"pair_style soft 4", "pair_coeff 1 1 1", "pair_coeff 1 2 2", "pair_coeff 2 2 4"},
	}
	softAmplitude = map[crystal.Element]float64{chlorine: 1, sodium: 2}

	salt = lmp.Model{
		Elements: []crystal.Element{sodium, chlorine},
		Charges:  []float64{1, -1},
		Commands: []string{"pair_style coul/long 7", "pair_coeff * *", "pair_modify table 0", "kspace_style ewald 1e-8"},
	}
)

var cells = map[string]crystal.Cell{
	"rectangular":         {{6, 0, 0}, {0, 7, 0}, {0, 0, 5}},
	"hexagonal":           {{5, 0, 0}, {-2.5, 2.5 * math.Sqrt(3), 0}, {0, 0, 6}},
	"hexagonal, 60°":      {{5, 0, 0}, {2.5, 2.5 * math.Sqrt(3), 0}, {0, 0, 4}},
	"face-centred":        {{0, 3, 3}, {3, 0, 3}, {3, 3, 0}},
	"skewed":              {{5, 0, 0}, {23, 4, 0}, {-31, 18, 6}},
	"left-handed":         {{5, 1, 0}, {0.5, 0.3, 6}, {1, 7, 0.2}},
	"smaller than cutoff": {{1.7, 0, 0.2}, {0.3, 1.9, 0}, {0.1, 0.4, 2.4}},
}

func start(t *testing.T, s crystal.Structure, m lmp.Model) *lmp.Instance {
	t.Helper()
	in, err := lmp.Start()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(in.Close)
	if err := in.Load(s, m); err != nil {
		t.Fatal(err)
	}
	return in
}

func evaluate(t *testing.T, in *lmp.Instance, x []float64) (energy float64, gradient []float64) {
	t.Helper()
	gradient = make([]float64, len(x))
	energy, err := in.Evaluate(x, gradient)
	if err != nil {
		t.Fatal(err)
	}
	return energy, gradient
}

// scatter puts Na₃Cl₃ at random in the cell and its neighbours.
func scatter(cell crystal.Cell, seed uint64) crystal.Structure {
	rng := rand.New(rand.NewPCG(seed, 0))
	s := crystal.Structure{Cell: cell, Elements: slices.Repeat([]crystal.Element{sodium, chlorine}, 3)}
	for range s.Elements {
		s.Positions = append(s.Positions, crystal.Frac{5*rng.Float64() - 2, 5*rng.Float64() - 2, 5*rng.Float64() - 2})
	}
	return s
}

func deformed(s crystal.Structure, transform func(crystal.Cart) crystal.Cart) crystal.Structure {
	for i, edge := range s.Cell {
		s.Cell[i] = transform(edge)
	}
	return s
}

func softEnergy(s crystal.Structure) (energy float64) {
	for i, neighbours := range s.Neighbours(4) {
		for _, n := range neighbours {
			energy += softAmplitude[s.Elements[i]] * softAmplitude[s.Elements[n.Index]] * (1 + math.Cos(math.Pi*n.Distance/4)) / 2
		}
	}
	return energy
}

func TestEnergyAndGradientInAnyCell(t *testing.T) {
	for name, cell := range cells {
		s := scatter(cell, 1)
		energy, gradient := evaluate(t, start(t, s, soft), s.Coordinates())
		if want := softEnergy(s); math.Abs(energy-want) > 1e-7 {
			t.Errorf("%s: energy %v, want %v", name, energy, want)
		}
		want := fd.Gradient(nil, func(x []float64) float64 { return softEnergy(s.WithCoordinates(x)) },
			s.Coordinates(), &fd.Settings{Formula: fd.Central, Step: 1e-5})
		if !floats.EqualApprox(gradient, want, 1e-5) {
			t.Errorf("%s: gradient %v, want %v", name, gradient, want)
		}
	}
}

func TestStressIsTheSlopeUnderStrain(t *testing.T) {
	for name, cell := range cells {
		s := scatter(cell, 2)
		_, stress, err := start(t, s, soft).Stress(s.Coordinates(), make([]float64, 3*s.Len()))
		if err != nil {
			t.Fatal(err)
		}
		for k := range 9 {
			want := fd.Derivative(func(strain float64) float64 {
				return softEnergy(deformed(s, func(v crystal.Cart) crystal.Cart { v[k/3] += strain * v[k%3]; return v }))
			}, 0, &fd.Settings{Formula: fd.Central, Step: 1e-6}) / cell.Volume()
			if got := stress[k/3][k%3]; math.Abs(got-want) > 1e-5*(1+math.Abs(want)) {
				t.Errorf("%s: stress[%d][%d] = %v, want %v", name, k/3, k%3, got, want)
			}
		}
	}
}

func TestMadelungEnergy(t *testing.T) {
	s := crystal.Structure{Cell: cells["face-centred"], Elements: salt.Elements, Positions: []crystal.Frac{{}, {0.5, 0.5, 0.5}}}
	energy, _ := evaluate(t, start(t, s, salt), s.Coordinates())
	if want := -1.747565 * 14.399645 / 3; math.Abs(energy-want) > 1e-4 {
		t.Errorf("energy %v, want %v", energy, want)
	}
}

func TestRotationAndPermutation(t *testing.T) {
	rotate := func(v crystal.Cart) crystal.Cart {
		w := r3.Rotate(r3.Vec{X: v[0], Y: v[1], Z: v[2]}, 1.1, r3.Vec{X: 1, Y: -2, Z: 0.7})
		return crystal.Cart{w.X, w.Y, w.Z}
	}
	s := scatter(cells["left-handed"], 3)
	energy, gradient := evaluate(t, start(t, s, salt), s.Coordinates())

	other := deformed(s.Clone(), rotate)
	slices.Reverse(other.Elements)
	slices.Reverse(other.Positions)
	otherEnergy, otherGradient := evaluate(t, start(t, other, salt), other.Coordinates())
	if math.Abs(energy-otherEnergy) > 1e-7 {
		t.Errorf("energy %v became %v", energy, otherEnergy)
	}
	for i := range s.Len() {
		got, want := crystal.Cart(otherGradient[3*(s.Len()-1-i):]), rotate(crystal.Cart(gradient[3*i:]))
		if got.Sub(want).Norm() > 1e-7 {
			t.Errorf("atom %d: gradient %v, want %v", i, got, want)
		}
	}
}

func TestResultsDoNotDependOnEarlierCalls(t *testing.T) {
	for _, m := range []lmp.Model{soft, salt} {
		used := start(t, scatter(cells["hexagonal"], 4), m)
		for _, name := range []string{"skewed", "rectangular", "rectangular", "hexagonal, 60°", "left-handed", "hexagonal"} {
			s := scatter(cells[name], 5)
			want, wantGradient := evaluate(t, start(t, s, m), s.Coordinates())
			if err := used.SetCell(s.Cell); err != nil {
				t.Fatal(err)
			}
			evaluate(t, used, scatter(s.Cell, 6).Coordinates())
			if _, _, err := used.Stress(scatter(s.Cell, 7).Coordinates(), make([]float64, 3*s.Len())); err != nil {
				t.Fatal(err)
			}
			if got, gradient := evaluate(t, used, s.Coordinates()); got != want || !slices.Equal(gradient, wantGradient) {
				t.Errorf("%s, %s: energy %v, but %v from a new instance", m.Commands[0], name, got, want)
			}
		}
	}
}

func TestEwaldSumInAChangingObliqueCell(t *testing.T) {
	rough := salt
	rough.Commands = append(slices.Clone(salt.Commands[:3]), "kspace_style ewald 1e-5", "kspace_modify gewald 0.5")
	used := start(t, scatter(cells["hexagonal"], 4), rough)
	for i := range 20 {
		cell := cells["hexagonal"]
		cell[2][2] = 7 - 0.11*float64(i)
		s := scatter(cell, 5)
		if err := used.SetCell(cell); err != nil {
			t.Fatal(err)
		}
		got, _ := evaluate(t, used, s.Coordinates())
		if fresh, _ := evaluate(t, start(t, s, rough), s.Coordinates()); got != fresh {
			t.Errorf("c = %.2f Å: energy %v, but %v from a new instance", cell[2][2], got, fresh)
		}
		if want, _ := evaluate(t, start(t, s, salt), s.Coordinates()); math.Abs(got-want) > 1e-3 {
			t.Errorf("c = %.2f Å: energy %v, but %v from a longer sum", cell[2][2], got, want)
		}
	}
}

func TestAbsurdInputLeavesTheInstanceUsable(t *testing.T) {
	s := scatter(cells["skewed"], 8)
	in := start(t, s, soft)
	for _, bad := range []float64{math.NaN(), math.Inf(1), -1e300, 1e9} {
		x := s.Coordinates()
		x[4] = bad
		if _, err := in.Evaluate(x, make([]float64, len(x))); !errors.Is(err, lmp.ErrOutOfRange) {
			t.Errorf("coordinate %v: error %v", bad, err)
		}
		if err := in.SetCell(crystal.Cell{{bad, 0, 0}, {0, 5, 0}, {0, 0, 5}}); !errors.Is(err, lmp.ErrOutOfRange) {
			t.Errorf("edge %v: error %v", bad, err)
		}
	}
	if err := in.SetCell(crystal.Cell{{9, 0, 0}, {9, 0.01, 0}, {0, 0, 9}}); !errors.Is(err, lmp.ErrOutOfRange) {
		t.Errorf("flat cell: error %v", err)
	}
	if energy, _ := evaluate(t, in, s.Coordinates()); math.Abs(energy-softEnergy(s)) > 1e-7 {
		t.Errorf("energy %v, want %v", energy, softEnergy(s))
	}
}

func TestMisuse(t *testing.T) {
	s := scatter(cells["rectangular"], 9)
	in, x := start(t, s, soft), s.Coordinates()
	if _, err := in.Evaluate(x[3:], x[3:]); err == nil {
		t.Error("too few coordinates were accepted")
	}
	if err := in.Load(s, lmp.Model{Elements: []crystal.Element{sodium}}); !fault.IsInput(err) {
		t.Errorf("a model without Cl: error %v", err)
	}
	in.Close()
	in.Close()
	if _, err := in.Evaluate(x, x); err == nil || in.Load(s, soft) == nil || in.SetCell(s.Cell) == nil {
		t.Error("a closed instance was usable")
	}
}

func TestEvaluateDoesNotAllocate(t *testing.T) {
	s := scatter(cells["skewed"], 10)
	in, x, gradient := start(t, s, soft), s.Coordinates(), make([]float64, 3*s.Len())
	if n := testing.AllocsPerRun(10, func() { _, _ = in.Evaluate(x, gradient) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
