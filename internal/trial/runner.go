package trial

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"syscall"
	"time"
)

// uncentredEvery says how often a trial ignores the likely centrings, which weak lines may break.
const uncentredEvery = 4

// Runner runs the trials of one problem, one at a time.
type Runner struct {
	problem  Problem
	external Energy
	// centrings has the likely ones for each of the problem's contents.
	centrings [][]centring
	// systems are made when first needed.
	systems map[systemKey]*system
}

// systemKey indexes the problem's contents and their centrings, of which −1 is the cell as given.
type systemKey struct{ contents, centring int }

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
	r := &Runner{p, external, make([][]centring, len(p.Contents)), map[systemKey]*system{}}
	for i := range p.Contents {
		if external == nil && !p.followsPaper() { // an external calculator is set up for one set of atoms
			r.centrings[i] = p.likelyCentrings(p.template(i))
		}
	}
	if _, err := r.system(systemKey{0, -1}); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Runner) system(key systemKey) (*system, error) {
	if s := r.systems[key]; s != nil {
		return s, nil
	}
	template := r.problem.template(key.contents)
	if key.centring >= 0 {
		template = r.centrings[key.contents][key.centring].primitive(template)
	}
	s, err := newSystem(&r.problem, template, r.external)
	if err == nil {
		r.systems[key] = s
	}
	return s, err
}

// Run runs the trial with this index. Apart from its CPU time, the result does not depend on earlier
// trials or on observe, which may be nil.
func (r *Runner) Run(ctx context.Context, index int, observe func(Step)) (Result, error) {
	contents, turn := index%len(r.centrings), index/len(r.centrings)
	full, err := r.system(systemKey{contents, -1})
	if err != nil {
		return Result{}, err
	}
	t := &trial{
		ctx: ctx, problem: &r.problem, system: full, full: full, observe: observe, turn: turn,
		rng: rand.New(rand.NewPCG(r.problem.Seed, uint64(index))),
	}
	if likely := r.centrings[contents]; len(likely) > 0 && (turn+1)%uncentredEvery != 0 {
		choice := (turn - turn/uncentredEvery) % len(likely)
		if t.system, err = r.system(systemKey{contents, choice}); err != nil {
			return Result{}, err
		}
		t.centring = likely[choice]
	}
	began := cpuTime()
	result, err := t.run()
	result.Evaluations, result.CPUSeconds = t.evaluations, (cpuTime() - began).Seconds()
	return result, err
}

// Close frees LAMMPS. It is safe to call twice.
func (r *Runner) Close() {
	for _, s := range r.systems {
		s.close()
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
