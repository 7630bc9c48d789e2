package com

import (
	"errors"

	"gonum.org/v1/gonum/optimize"
)

// Cost returns a function's value at x and writes its gradient there. It must not change x.
type Cost func(x, gradient []float64) (float64, error)

// FromProblem adapts a gonum problem, which must have both Func and Grad.
func FromProblem(p optimize.Problem) Cost {
	return func(x, gradient []float64) (float64, error) {
		if p.Func == nil || p.Grad == nil {
			return 0, errors.New("the problem needs both Func and Grad")
		}
		p.Grad(gradient, x)
		return p.Func(x), nil
	}
}
