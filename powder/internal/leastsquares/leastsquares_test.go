package leastsquares

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/comlmp/comlmp/internal/testenv"
)

// The skyline solver must meet the optimality conditions of the dense problem, and give its covariance.
func TestLeastSquaresAgainstDenseAlgebra(t *testing.T) {
	const points, unknowns = 80, 25
	random := rand.New(rand.NewPCG(5, 6))
	design, target, columns := mat.NewDense(points, unknowns, nil), make([]float64, points), make([]Column, unknowns)
	for i := range target {
		target[i] = random.NormFloat64()
	}
	for k := range columns {
		start := random.IntN(points - 1)
		columns[k] = Column{Start: start, Values: make([]float64, 1+random.IntN(points-start)), Sigma: 2, Positive: k%3 > 0}
		for i := range columns[k].Values {
			columns[k].Values[i] = random.NormFloat64()
			design.Set(start+i, k, columns[k].Values[i])
		}
	}
	var normal, inverse mat.Dense
	normal.Mul(design.T(), design)
	for k := range unknowns {
		normal.Set(k, k, normal.At(k, k)+0.25)
	}
	equations := NewNormalEquations(columns, target)
	x := equations.Solve()
	var gradient, right mat.VecDense
	right.MulVec(design.T(), mat.NewVecDense(points, target))
	gradient.MulVec(&normal, mat.NewVecDense(unknowns, x))
	gradient.SubVec(&gradient, &right)
	for k, c := range columns {
		if held := c.Positive && x[k] == 0; !held {
			testenv.Near(t, "the gradient", gradient.AtVec(k), 0, 1e-9)
		}
		if c.Positive && (x[k] < 0 || gradient.AtVec(k) < -1e-9) {
			t.Errorf("unknown %d is %g with gradient %g", k, x[k], gradient.AtVec(k))
		}
	}
	if err := inverse.Inverse(&normal); err != nil {
		t.Fatal(err)
	}
	testenv.Near(t, "the sigma of a sum", equations.Covariance().Sigma(3, 7), math.Sqrt(mat.Sum(inverse.Slice(3, 7, 3, 7))), 1e-9)
}
