package fourier

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
)

var paths = []struct {
	name      string
	new       func(Problem) Sum
	tolerance float64
}{{"portable", Portable, 1e-11}, {"double", Double, 1e-11}, {"single", Single, 3e-5}}

// randomProblem has a skewed cell of either hand, species in mixed order, and reflections that
// may repeat, be each other's mates or be 0 0 0.
func randomProblem(rng *rand.Rand, atoms, kinds, reflections, maxIndex int) (p Problem, x, weights []float64) {
	for p.Cell.Volume() < 100 {
		for i := range 9 {
			p.Cell[i/3][i%3] = 5 * rng.NormFloat64()
		}
	}
	p.Species = make([]Species, kinds)
	for atom := range atoms {
		kind := &p.Species[rng.IntN(kinds)]
		kind.Atoms = append(kind.Atoms, atom)
		p.Occupancies = append(p.Occupancies, 0.2+rng.Float64())
		x = append(x, 40*rng.NormFloat64(), 40*rng.NormFloat64(), 40*rng.NormFloat64())
	}
	index := func() int { return rng.IntN(2*maxIndex+1) - maxIndex }
	for range reflections {
		hkl := [3]int{index(), index(), index()}
		p.HKL, weights = append(p.HKL, hkl), append(weights, rng.NormFloat64())
		for i := range p.Species { // any even function of hkl will do
			form := float64(i+3) + math.Cos(float64(hkl[0]+2*hkl[1]+3*hkl[2]))
			p.Species[i].FormFactors = append(p.Species[i].FormFactors, form)
		}
	}
	return p, x, weights
}

// byDefinition takes a sine and a cosine for every atom and reflection.
func byDefinition(p Problem, x, weights []float64) (squares, grad []float64) {
	grad = make([]float64, len(x))
	for r, n := range p.HKL {
		g := p.Cell.Reciprocal().Cart(crystal.Frac{float64(n[0]), float64(n[1]), float64(n[2])}).Scale(2 * math.Pi)
		var factor complex128
		terms := make([]complex128, len(p.Occupancies))
		for _, kind := range p.Species {
			for _, atom := range kind.Atoms {
				terms[atom] = cmplx.Rect(kind.FormFactors[r]*p.Occupancies[atom], g.Dot(crystal.Cart(x[3*atom:])))
				factor += terms[atom]
			}
		}
		squares = append(squares, real(factor*cmplx.Conj(factor)))
		for atom, term := range terms {
			floats.AddScaled(grad[3*atom:][:3], -2*weights[r]*imag(cmplx.Conj(factor)*term), g[:])
		}
	}
	return squares, grad
}

func evaluate(s Sum, x, weights []float64) (squares, grad []float64) {
	squares, grad = make([]float64, len(weights)), slices.Repeat([]float64{math.NaN()}, len(x))
	s.Squares(x, squares)
	s.Gradient(weights, grad)
	return squares, grad
}

func TestEveryPathAgreesWithTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	// The larger ones have several batches, and too many to keep their tables.
	for _, atoms := range []int{0, 2, 3, 4, 5, 9, 31, 64, 65, 150, 700} {
		for _, size := range [][2]int{{0, 1}, {1, 1}, {7, 1}, {40, 2}, {300, 6}} {
			p, x, weights := randomProblem(rng, atoms, 1+rng.IntN(4), size[0], size[1])
			wantSquares, wantGrad := byDefinition(p, x, weights)
			for _, path := range paths {
				s := path.new(p)
				evaluate(s, make([]float64, len(x)), weights) // must leave no trace
				squares, grad := evaluate(s, x, weights)
				for name, pair := range map[string][2][]float64{"squares": {squares, wantSquares}, "gradient": {grad, wantGrad}} {
					if miss := floats.Distance(pair[0], pair[1], 2) / (1 + floats.Norm(pair[1], 2)); !(miss < path.tolerance) {
						t.Errorf("%s, %d atoms, %d reflections: %s off by %.2g", path.name, atoms, size[0], name, miss)
					}
				}
			}
		}
	}
}

func TestSumsRepeatExactlyAndAllocateNothing(t *testing.T) {
	p, x, weights := randomProblem(rand.New(rand.NewPCG(3, 4)), 50, 3, 400, 5)
	for _, path := range paths {
		wantSquares, wantGrad := evaluate(path.new(p), x, weights)
		s, squares, grad := path.new(p), make([]float64, len(weights)), make([]float64, len(x))
		allocations := testing.AllocsPerRun(2, func() {
			s.Squares(x, squares)
			s.Gradient(squares, grad)
			s.Gradient(weights, grad)
		})
		if allocations != 0 {
			t.Errorf("%s: %g allocations per call", path.name, allocations)
		}
		if !slices.Equal(squares, wantSquares) || !slices.Equal(grad, wantGrad) {
			t.Errorf("%s: a second sum gave different bits", path.name)
		}
	}
}

func TestNaNComesThrough(t *testing.T) {
	p, x, weights := randomProblem(rand.New(rand.NewPCG(5, 6)), 6, 2, 30, 3)
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		x[4] = bad
		for _, path := range paths {
			if squares, grad := evaluate(path.new(p), x, weights); !floats.HasNaN(squares) || !floats.HasNaN(grad) {
				t.Errorf("%s hides a coordinate of %g", path.name, bad)
			}
		}
	}
}
