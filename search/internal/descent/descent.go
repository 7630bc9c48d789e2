// Package descent finds the nearest local minimum with few evaluations.
package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/comlmp/comlmp/com"
)

const (
	history = 12
	// maxMove, in Å, keeps every step inside the basin.
	maxMove = 0.2
	// firstStiffness, in eV/Å², is that of a strong bond and sizes the first step.
	firstStiffness = 30
	// tolerableRise, in eV, is above the jumps in energy when pairs cross an unshifted cutoff.
	tolerableRise = 0.02
)

// Result describes the point at which Minimize stopped.
type Result struct {
	Value float64
	// MaxForce is the largest length of three consecutive components of the gradient.
	MaxForce  float64
	Converged bool
}

// Minimize moves x downhill until MaxForce is below tolerance, in at most limit evaluations.
//
// It follows gonum's L-BFGS directions but has no line search, which would cost more evaluations
// and fails on energies that are not continuous.
func Minimize(cost com.Cost, x []float64, tolerance float64, limit int) (Result, error) {
	here := optimize.Location{X: x, Gradient: make([]float64, len(x))}
	next := optimize.Location{X: slices.Clone(x), Gradient: make([]float64, len(x))}
	var err error
	if here.F, err = cost(x, here.Gradient); err != nil {
		return Result{}, err
	}
	lbfgs, move := optimize.LBFGS{Store: history}, make([]float64, len(x))
	lbfgs.InitDirection(&here, move)
	floats.Scale(1.0/firstStiffness, move)
	for spent := 1; spent < limit && largest(here.Gradient) >= tolerance; spent++ {
		floats.Scale(min(1, maxMove/largest(move)), move)
		floats.AddTo(next.X, x, move)
		if next.F, err = cost(next.X, next.Gradient); err != nil {
			return Result{}, err
		}
		if !(next.F <= here.F+tolerableRise) {
			floats.Scale(0.3, move)
			continue
		}
		convex := floats.Dot(next.Gradient, move) > floats.Dot(here.Gradient, move)
		copy(x, next.X)
		here.F, here.Gradient, next.Gradient = next.F, next.Gradient, here.Gradient
		if convex {
			lbfgs.NextDirection(&here, move)
		} else {
			floats.Scale(2, move) // still falling, and ever more steeply
		}
	}
	force := largest(here.Gradient)
	return Result{here.F, force, force < tolerance}, nil
}

func largest(v []float64) float64 {
	most := 0.0
	for i := 0; i < len(v); i += 3 {
		most = max(most, v[i]*v[i]+v[i+1]*v[i+1]+v[i+2]*v[i+2])
	}
	return math.Sqrt(most)
}
