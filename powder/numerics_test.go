package powder

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/xrd"
)

func TestShapeHasUnitAreaAndRightSlopes(t *testing.T) {
	shape := Shape{xrd.Interval{Low: 10, High: 80}, [shapeTerms]float64{-2, 0.2, 0.1, 0.5, 0.1, 0.1, 0.05, 0.2}}
	form := shape.at(30, 0, copper)
	stretchedOut := func(u float64) float64 { return form.value(30+math.Tan(u)/10) / square(math.Cos(u)) / 10 }
	near(t, "the area", quad.Fixed(stretchedOut, -math.Pi/2, math.Pi/2, 400, nil, 0), 1, 1e-4)
	central := &fd.Settings{Formula: fd.Central}
	for _, x := range []float64{29.7, 29.95, 30.04, 30.3} {
		slopes := form.slopes(x)
		near(t, "the slope by position", slopes.position, -fd.Derivative(form.value, x, central), 1e-5)
		for k, got := range slopes.terms(shape.variables(30)) {
			near(t, "the slope by a term", got, fd.Derivative(func(v float64) float64 {
				changed := shape
				changed.Terms[k] = v
				f := changed.at(30, 0, copper)
				return f.value(x)
			}, shape.Terms[k], central), 1e-6)
		}
	}
}

// The skyline solver must meet the optimality conditions of the dense problem, and give its covariance.
func TestLeastSquaresAgainstDenseAlgebra(t *testing.T) {
	const points, unknowns = 80, 25
	random := rand.New(rand.NewPCG(5, 6))
	design, target, columns := mat.NewDense(points, unknowns, nil), make([]float64, points), make([]column, unknowns)
	for i := range target {
		target[i] = random.NormFloat64()
	}
	for k := range columns {
		start := random.IntN(points - 1)
		columns[k] = column{start: start, values: make([]float64, 1+random.IntN(points-start)), sigma: 2, positive: k%3 > 0}
		for i := range columns[k].values {
			columns[k].values[i] = random.NormFloat64()
			design.Set(start+i, k, columns[k].values[i])
		}
	}
	var normal, inverse mat.Dense
	normal.Mul(design.T(), design)
	for k := range unknowns {
		normal.Set(k, k, normal.At(k, k)+0.25)
	}
	equations := newNormalEquations(columns, target)
	x := equations.solve()
	var gradient, right mat.VecDense
	right.MulVec(design.T(), mat.NewVecDense(points, target))
	gradient.MulVec(&normal, mat.NewVecDense(unknowns, x))
	gradient.SubVec(&gradient, &right)
	for k, c := range columns {
		if held := c.positive && x[k] == 0; !held {
			near(t, "the gradient", gradient.AtVec(k), 0, 1e-9)
		}
		if c.positive && (x[k] < 0 || gradient.AtVec(k) < -1e-9) {
			t.Errorf("unknown %d is %g with gradient %g", k, x[k], gradient.AtVec(k))
		}
	}
	if err := inverse.Inverse(&normal); err != nil {
		t.Fatal(err)
	}
	near(t, "the sigma of a sum", equations.covariance().sigma(3, 7), math.Sqrt(mat.Sum(inverse.Slice(3, 7, 3, 7))), 1e-9)
}

func TestStrainModesOfEachLattice(t *testing.T) {
	for cell, want := range map[string]int{
		"4,4,4,90,90,90": 1, "4,4,4,60,60,60": 1, "4,4,6,90,90,90": 2, "4,4,6,90,90,120": 2, "4,4,4,77,77,77": 2,
		"4,5,6,90,90,90": 3, "4,4,6,90,90,100": 3, "4,5,6,90,103,90": 4, "4,5,6,80,103,95": 6,
	} {
		if got := len(strainModes(testenv.Must(crystal.ParseCell(cell)))); got != want {
			t.Errorf("%s has %d modes, want %d", cell, got, want)
		}
	}
}

func TestMarchDollaseFactors(t *testing.T) {
	sim := laboratory()
	plain := testenv.Must(sim.Lines(rutile()))
	sim.Texture, sim.TextureAxis = 0.5, [3]int{0, 0, 1}
	for k, l := range testenv.Must(sim.Lines(rutile())) {
		switch factor := l.Intensity / plain[k].Intensity; {
		case l.HKL[2] == 0:
			near(t, "the factor of hk0", factor, math.Pow(0.5, 1.5), 1e-9)
		case l.HKL == [3]int{0, 0, 2}:
			near(t, "the factor of 002", factor, 8, 1e-9)
		}
	}
}
