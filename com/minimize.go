package com

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// ErrNotFinite is wrapped by the error for a cost or gradient that is NaN or infinite.
var ErrNotFinite = errors.New("value or gradient is not finite")

// Settings control Minimize. A zero number stands for the default.
type Settings struct {
	// Step is the first Δx, in the units of x. The default is the paper's 0.1.
	Step float64
	// MinStep ends the search once Δx is no larger. The default is the paper's 0.005.
	MinStep float64
	// MaxSteps caps the number of moves. The default is the paper's 5000.
	MaxSteps int
	// Seed decides the initial signs.
	Seed uint64
	// Observer, if set, sees every point, the first and last included. It must not change or keep
	// the slices.
	Observer func(State)
}

// State is a point of the search.
type State struct {
	X []float64
	// Values holds each cost at X.
	Values []float64
	// Step is the current Δx, and Steps the number of moves so far.
	Step  float64
	Steps int
}

// Result is the last point at which every cost was finite, and the reason for stopping. If there is
// no such point, X is the start and Values is nil.
type Result struct {
	State
	Stop Stop
}

// Stop is a reason for stopping.
type Stop string

// The reasons for stopping. Minimize returns an error with the last two.
const (
	Converged  Stop = "step below threshold"
	Stationary Stop = "all gradients vanish"
	StepLimit  Stop = "step limit reached"
	Canceled   Stop = "canceled"
	Failed     Stop = "failed"
)

// Minimize runs Algorithm 1 from start, which it leaves unchanged: it moves as Stepper does, and
// halves Δx whenever every sign changes at once.
func Minimize(ctx context.Context, costs []Cost, start []float64, settings Settings) (Result, error) {
	settings = settings.withDefaults()
	last := State{X: slices.Clone(start), Step: settings.Step}
	if len(costs) == 0 || len(start) == 0 {
		return Result{last, Failed}, errors.New("com: need at least one cost and one coordinate")
	}
	if !(settings.Step > 0 && settings.MinStep > 0 && settings.MaxSteps > 0) || math.IsInf(settings.Step, 0) {
		return Result{last, Failed}, errors.New("com: Step, MinStep and MaxSteps must be positive and finite")
	}
	stepper := NewStepper(len(start), rand.New(rand.NewPCG(settings.Seed, 0)))
	x, values, gradients := slices.Clone(start), make([]float64, len(costs)), make([][]float64, len(costs))
	for k := range gradients {
		gradients[k] = make([]float64, len(x))
	}
	for step, steps := settings.Step, 0; ; steps++ {
		if err := ctx.Err(); err != nil {
			return Result{last, Canceled}, err
		}
		if err := evaluate(costs, x, values, gradients); err != nil {
			return Result{last, Failed}, fmt.Errorf("com: step %d: %w", steps, err)
		}
		last = State{append(last.X[:0], x...), append(last.Values[:0], values...), step, steps}
		if settings.Observer != nil {
			settings.Observer(last)
		}
		switch {
		case step <= settings.MinStep:
			return Result{last, Converged}, nil
		case steps == settings.MaxSteps:
			return Result{last, StepLimit}, nil
		}
		moved, reversed := stepper.Step(x, gradients, step)
		if !moved {
			return Result{last, Stationary}, nil
		}
		if reversed {
			step /= 2
		}
	}
}

func (s Settings) withDefaults() Settings {
	s.Step = cmp.Or(s.Step, 0.1)
	s.MinStep = cmp.Or(s.MinStep, 0.005)
	s.MaxSteps = cmp.Or(s.MaxSteps, 5000)
	return s
}

func evaluate(costs []Cost, x, values []float64, gradients [][]float64) (err error) {
	for k, cost := range costs {
		values[k], err = cost(x, gradients[k])
		if err == nil && (notFinite(values[k]) || slices.ContainsFunc(gradients[k], notFinite)) {
			err = ErrNotFinite
		}
		if err != nil {
			return fmt.Errorf("cost %d: %w", k, err)
		}
	}
	return nil
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }
