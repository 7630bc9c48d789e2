package trial

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/comlmp/comlmp/com"
	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/descent"
)

const (
	// relaxedForce, in eV/Å, ends the relaxation that closes a trial; relaxLimit is the paper's cap on it.
	relaxedForce = 0.02
	relaxLimit   = 200
)

// trial is the state of one trial.
type trial struct {
	ctx     context.Context
	problem *Problem
	*system
	rng     *rand.Rand
	observe func(Step)
	// turn counts the earlier trials with the same contents.
	turn        int
	evaluations int
	// phase and stepSize are for the observer.
	phase    string
	stepSize float64
}

func (t *trial) run() (Result, error) {
	x := t.start()
	t.phase = "search"
	stop, err := methods[t.problem.Method](t, x)
	if err != nil {
		return Result{}, err
	}
	t.phase, t.stepSize = "relax", 0
	end, err := descent.Minimize(t.counted(t.exact), x, relaxedForce, relaxLimit)
	if err != nil {
		return Result{}, err
	}
	result := Result{Structure: t.template.WithCoordinates(x), Energy: end.Value, Method: t.problem.Method, Stop: stop}
	if t.problem.VariableCell {
		if err := t.freeCell(&result); err != nil {
			return Result{}, err
		}
	}
	result.Structure = result.Structure.Wrapped()
	result.Fit, err = t.fitter.Fit(result.Structure)
	return result, err
}

func (t *trial) start() []float64 {
	if t.problem.Start != nil {
		return t.template.Coordinates()
	}
	s := t.template.Clone()
	for i := range s.Positions {
		s.Positions[i] = crystal.Frac{t.rng.Float64(), t.rng.Float64(), t.rng.Float64()}
	}
	return s.Coordinates()
}

// counted wraps an energy: every call is counted and observed, and can be canceled.
func (t *trial) counted(energy com.Cost) com.Cost {
	return func(x, gradient []float64) (float64, error) {
		if err := t.ctx.Err(); err != nil {
			return 0, err
		}
		t.evaluations++
		value, err := energy(x, gradient)
		t.pin(gradient)
		if err == nil && t.observe != nil {
			t.observe(Step{t.phase, t.template.WithCoordinates(x), value, t.crystallinity.Evaluate(x, nil), t.stepSize})
		}
		return value, err
	}
}

// pin zeroes the components of the fixed atoms.
func (t *trial) pin(v []float64) {
	for _, atom := range t.problem.Fixed {
		clear(v[3*atom : 3*atom+3])
	}
}

func (t *trial) freeCell(result *Result) error {
	instance := t.instances[len(t.instances)-1]
	relaxed, err := relaxCell(t.ctx, instance, result.Structure, relaxedForce/4)
	t.evaluations += relaxed.Evaluations
	result.Structure, result.Energy = relaxed.Structure, relaxed.Energy
	return errors.Join(err, instance.SetCell(t.template.Cell))
}
