package com

import (
	"context"
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/optimize"
)

func bowl(x, gradient []float64) (float64, error) {
	gradient[0] = 2 * x[0]
	return x[0] * x[0], nil
}

// rippled has its global minimum at 0, and a local one near each multiple of 2π/k.
func rippled(k float64) Cost {
	return func(x, gradient []float64) (float64, error) {
		gradient[0] = 0.1*x[0] + k*math.Sin(k*x[0])
		return 0.05*x[0]*x[0] + 1 - math.Cos(k*x[0]), nil
	}
}

// The paper's Fig. 1: between the start and the common minimum lies a barrier of the sum.
func TestCrossesABarrierThatTrapsDescentOnTheSum(t *testing.T) {
	f1, f2 := rippled(3), rippled(1)
	sum := func(x, gradient []float64) (float64, error) {
		g := make([]float64, 1)
		a, _ := f1(x, gradient)
		b, _ := f2(x, g)
		gradient[0] += g[0]
		return a + b, nil
	}
	for seed := range uint64(4) {
		settings := Settings{Step: 0.05, MinStep: 1e-6, Seed: seed}
		trapped, err := Minimize(t.Context(), []Cost{sum}, []float64{-2.6}, settings)
		if err != nil || trapped.Stop != Converged || trapped.X[0] > -1.5 {
			t.Errorf("descent on the sum: %+v, %v; want it trapped near -2", trapped, err)
		}
		free, err := Minimize(t.Context(), []Cost{f1, f2}, []float64{-2.6}, settings)
		if err != nil || free.Stop != Converged || math.Abs(free.X[0]) > 1e-4 {
			t.Errorf("COM: %+v, %v; want the common minimum at 0", free, err)
		}
	}
}

func TestStepHalvesOnlyOnReversal(t *testing.T) {
	var states []State
	var xs []float64
	observer := func(s State) { states, xs = append(states, s), append(xs, s.X[0]) }
	result, err := Minimize(t.Context(), []Cost{bowl}, []float64{0.53}, Settings{Observer: observer})
	if err != nil || result.Stop != Converged || len(states) != result.Steps+1 {
		t.Fatalf("%+v, %v after %d observations", result, err, len(states))
	}
	for i := 2; i < len(states); i++ {
		want := states[i-1].Step
		if (xs[i]-xs[i-1])*(xs[i-1]-xs[i-2]) < 0 {
			want /= 2
		}
		if states[i].Step != want {
			t.Errorf("step %d has size %v, want %v", i, states[i].Step, want)
		}
	}
}

func TestReasonsForStopping(t *testing.T) {
	broken := errors.New("broken")
	below := func(value, slope float64, err error) Cost {
		return func(x, gradient []float64) (float64, error) {
			if x[0] < 0.75 {
				gradient[0] = slope
				return value, err
			}
			return bowl(x, gradient)
		}
	}
	for name, c := range map[string]struct {
		cost     Cost
		maxSteps int
		stop     Stop
		err      error
	}{
		"limit":        {bowl, 2, StepLimit, nil},
		"plateau":      {below(0, 0, nil), 0, Stationary, nil},
		"NaN value":    {below(math.NaN(), 1, nil), 0, Failed, ErrNotFinite},
		"Inf gradient": {below(1, math.Inf(1), nil), 0, Failed, ErrNotFinite},
		"error":        {below(1, 1, broken), 0, Failed, broken},
	} {
		result, err := Minimize(t.Context(), []Cost{c.cost}, []float64{1}, Settings{MaxSteps: c.maxSteps})
		if result.Stop != c.stop || !errors.Is(err, c.err) {
			t.Errorf("%s: stopped with %q, %v", name, result.Stop, err)
		}
		if x := result.X[0]; c.stop != Stationary && (x < 0.75 || x > 0.9 || result.Values[0] != x*x) {
			t.Errorf("%s: %+v is not the last good point", name, result)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	observer := func(s State) {
		if s.Steps == 3 {
			cancel()
		}
	}
	result, err := Minimize(ctx, []Cost{bowl}, []float64{9}, Settings{Observer: observer})
	if !errors.Is(err, context.Canceled) || result.Stop != Canceled || result.Steps != 3 {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestRefusesImpossibleCalls(t *testing.T) {
	noGradient := FromProblem(optimize.Problem{Func: func([]float64) float64 { return 0 }})
	for name, c := range map[string]struct {
		costs    []Cost
		settings Settings
	}{
		"no costs":      {nil, Settings{}},
		"negative step": {[]Cost{bowl}, Settings{Step: -1}},
		"NaN step":      {[]Cost{bowl}, Settings{Step: math.NaN()}},
		"no gradient":   {[]Cost{noGradient}, Settings{}},
	} {
		if result, err := Minimize(t.Context(), c.costs, []float64{1}, c.settings); err == nil || result.Stop != Failed {
			t.Errorf("%s: %+v, %v", name, result, err)
		}
	}
}
