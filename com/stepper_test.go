package com

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomGradients(rng *rand.Rand, costs, dim int) [][]float64 {
	gradients := make([][]float64, costs)
	for k := range gradients {
		scale := math.Pow(10, 400*rng.Float64()-200)
		for range dim {
			gradients[k] = append(gradients[k], scale*rng.NormFloat64())
		}
	}
	return gradients
}

func TestForceHasUnitLength(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		dim := 1 + rng.IntN(50)
		gradients := randomGradients(rng, 1+rng.IntN(5), dim)
		if rng.IntN(2) == 0 {
			gradients = append(gradients, make([]float64, dim))
		}
		x := make([]float64, dim)
		NewStepper(dim, rng).Step(x, gradients, 1)
		if length := floats.Norm(x, 2); math.Abs(length-1) > 1e-12 {
			t.Fatalf("|F| = %v for gradients %v", length, gradients)
		}
	}
}

func TestOneCostIsNormalizedGradientDescent(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	stepper := NewStepper(7, rng)
	for range 50 {
		gradients := randomGradients(rng, 1, 7)
		x, want := make([]float64, 7), make([]float64, 7)
		stepper.Step(x, gradients, 0.3)
		floats.AddScaled(want, -0.3/floats.Norm(gradients[0], 2), gradients[0])
		if !floats.EqualApprox(x, want, 1e-12) {
			t.Fatalf("moved by %v, want %v", x, want)
		}
	}
}

func TestSignsChangeOnlyByUnanimity(t *testing.T) {
	stepper := NewStepper(2, rand.New(rand.NewPCG(3, 3)))
	stepper.Step(make([]float64, 2), [][]float64{{1, 1}}, 1)
	a, b := math.Sqrt((0.36+0.64)/2), math.Sqrt(0.36/2)
	for _, step := range []struct {
		name      string
		gradients [][]float64
		move      []float64
		reversed  bool
	}{
		{"split votes keep the signs", [][]float64{{-3, 4}, {40, -30}}, []float64{-a, -a}, false},
		{"one sign changes", [][]float64{{-3, 4}, {-40, -30}}, []float64{a, -a}, false},
		{"both change; zero agrees with either", [][]float64{{4, -3}, {1, 0}}, []float64{-math.Sqrt(1 - b*b), b}, true},
		{"an idle coordinate does not hinder", [][]float64{{-1, 0}, {-2, 0}}, []float64{1, 0}, true},
	} {
		x := make([]float64, 2)
		_, reversed := stepper.Step(x, step.gradients, 1)
		if !floats.EqualApprox(x, step.move, 1e-12) || reversed != step.reversed {
			t.Errorf("%s: moved by %v, reversed %v; want %v, %v", step.name, x, reversed, step.move, step.reversed)
		}
	}
}
