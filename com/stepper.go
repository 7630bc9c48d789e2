package com

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// Stepper makes COM's move, xᵢ ← xᵢ − sᵢ Fᵢ Δx (steps 3 to 5 of Algorithm 1). The generalized force
//
//	Fᵢ = √( 1/N Σₖ (∂fₖ/∂xᵢ)² / ‖∇fₖ‖² )
//
// has length 1. The sign sᵢ follows the derivatives ∂fₖ/∂xᵢ where they all agree, and keeps its
// value where they do not.
//
// The paper leaves two cases undefined. A cost whose gradient vanishes is left out of the sum and
// of N. A coordinate with Fᵢ = 0 does not move, so it keeps its sign and does not hinder a reversal.
type Stepper struct {
	signs []float64
	force []float64
	// rising and falling mark the coordinates along which some cost goes up, or down.
	rising, falling []bool
}

// NewStepper returns a Stepper for dim coordinates, with random signs.
func NewStepper(dim int, rng *rand.Rand) *Stepper {
	s := &Stepper{make([]float64, dim), make([]float64, dim), make([]bool, dim), make([]bool, dim)}
	for i := range s.signs {
		s.signs[i] = float64(2*rng.IntN(2) - 1)
	}
	return s
}

// Step moves x by the distance size, given the finite gradient of each cost at x. It reports
// whether x moved, which it does unless all gradients vanish, and whether every sign changed.
func (s *Stepper) Step(x []float64, gradients [][]float64, size float64) (moved, reversed bool) {
	voters := s.poll(gradients)
	if voters == 0 {
		return false, false
	}
	size /= math.Sqrt(float64(voters))
	reversed = true
	for i, squared := range s.force {
		rising, falling := s.rising[i], s.falling[i]
		if !rising && !falling {
			continue
		}
		if rising != falling && rising != (s.signs[i] > 0) {
			s.signs[i] = -s.signs[i]
		} else {
			reversed = false
		}
		x[i] -= s.signs[i] * math.Sqrt(squared) * size
	}
	return true, reversed
}

// poll sums the squares of the normalized gradients and notes their signs. It returns the number
// of gradients that do not vanish.
func (s *Stepper) poll(gradients [][]float64) (voters int) {
	clear(s.force)
	clear(s.rising)
	clear(s.falling)
	for _, gradient := range gradients {
		norm := floats.Norm(gradient, 2)
		if norm == 0 {
			continue
		}
		voters++
		for i, g := range gradient {
			unit := g / norm
			s.force[i] += unit * unit
			s.rising[i] = s.rising[i] || g > 0
			s.falling[i] = s.falling[i] || g < 0
		}
	}
	return voters
}
