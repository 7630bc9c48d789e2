package trial

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"syscall"
	"time"

	"github.com/comlmp/comlmp/crystal"
)

// Runner runs the trials of one problem, one at a time.
type Runner struct {
	problem  Problem
	external Energy
	// centrings has the cycle of each of the problem's contents.
	centrings [][]centring
	// systems are made when first needed.
	systems map[systemKey]*system
	// symmetric, if set, runs all trials.
	symmetric *symmetric
}

// systemKey has an index of the problem's contents and the axes of a centring.
type systemKey struct {
	contents int
	axes     [3]crystal.Frac
}

// NewRunner prepares a problem. Energies come from external, or from LAMMPS if that is nil.
func NewRunner(p Problem, external Energy) (*Runner, error) {
	switch {
	case !slices.Contains(Methods, p.Method):
		return nil, fmt.Errorf("unknown method %q", p.Method)
	case len(p.Contents) == 0:
		return nil, errors.New("the problem has no contents")
	case external != nil && p.VariableCell:
		return nil, errors.New("a variable cell needs the stress from LAMMPS")
	}
	r := &Runner{p, external, make([][]centring, len(p.Contents)), map[systemKey]*system{}, nil}
	if p.Plan != nil {
		var err error
		r.symmetric, err = newSymmetric(&r.problem)
		return r, err
	}
	for i := range p.Contents {
		if r.centrings[i] = []centring{{}}; external == nil { // an external calculator is set up for one set of atoms
			r.centrings[i] = p.centringCycle(p.template(i))
		}
	}
	if _, err := r.system(0, centring{}); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Runner) system(contents int, c centring) (*system, error) {
	key := systemKey{contents, c.Axes}
	if s := r.systems[key]; s != nil {
		return s, nil
	}
	template := r.problem.template(contents)
	if c.order() > 1 {
		template = c.primitive(template)
	}
	s, err := newSystem(&r.problem, template, r.external)
	if err == nil {
		r.systems[key] = s
	}
	return s, err
}

// Run runs the trial with this index. Apart from its CPU time, the result does not depend on earlier
// trials or on observe, which may be nil.
func (r *Runner) Run(ctx context.Context, index int, observe func(Step)) (result Result, err error) {
	began := cpuTime()
	if r.symmetric != nil {
		result, err = r.symmetric.run(ctx, index, observe)
	} else {
		result, err = r.runAllAtoms(ctx, index, observe)
	}
	result.CPUSeconds = (cpuTime() - began).Seconds()
	return result, err
}

func (r *Runner) runAllAtoms(ctx context.Context, index int, observe func(Step)) (Result, error) {
	contents, attempt := index%len(r.centrings), index/len(r.centrings)
	full, err := r.system(contents, centring{})
	if err != nil {
		return Result{}, err
	}
	t := &trial{
		ctx: ctx, problem: &r.problem, full: full, centring: r.centrings[contents][attempt%len(r.centrings[contents])], observe: observe, attempt: attempt,
		rng: rand.New(rand.NewPCG(r.problem.Seed, uint64(index))),
	}
	if t.system, err = r.system(contents, t.centring); err != nil {
		return Result{}, err
	}
	result, err := t.run()
	result.Evaluations = t.evaluations
	return result, err
}

// Close frees LAMMPS. It is safe to call twice.
func (r *Runner) Close() {
	if r.symmetric != nil {
		r.symmetric.close()
	}
	for _, s := range r.systems {
		s.close()
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
