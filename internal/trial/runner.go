package trial

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"syscall"
	"time"
)

// Runner runs the trials of one problem, one at a time.
type Runner struct {
	problem  Problem
	external Energy
	// systems has one entry for each of the problem's contents, made when first needed.
	systems []*system
}

// NewRunner prepares a problem. Energies come from external, or from LAMMPS if that is nil.
func NewRunner(p Problem, external Energy) (*Runner, error) {
	if methods[p.Method] == nil {
		return nil, fmt.Errorf("unknown method %q", p.Method)
	}
	if len(p.Contents) == 0 {
		return nil, errors.New("the problem has no contents")
	}
	if external != nil && p.VariableCell {
		return nil, errors.New("a variable cell needs the stress from LAMMPS")
	}
	r := &Runner{p, external, make([]*system, len(p.Contents))}
	if _, err := r.system(0); err != nil {
		return nil, err
	}
	return r, nil
}

// methods search from x, which they move, and say why they stopped.
var methods = map[string]func(t *trial, x []float64) (stop string, err error){
	MethodAuto:   (*trial).auto,
	MethodCOM:    (*trial).com,
	MethodPaper:  (*trial).paper,
	MethodAnneal: (*trial).anneal,
	MethodRelax:  func(*trial, []float64) (string, error) { return "relaxed", nil },
}

func (r *Runner) system(i int) (s *system, err error) {
	if r.systems[i] == nil {
		r.systems[i], err = newSystem(r.problem, r.problem.template(i), r.external)
	}
	return r.systems[i], err
}

// Run runs the trial with this index. Apart from its CPU time, the result does not depend on earlier
// trials or on observe, which may be nil.
func (r *Runner) Run(ctx context.Context, index int, observe func(Step)) (Result, error) {
	began := cpuTime()
	sys, err := r.system(index % len(r.systems))
	if err != nil {
		return Result{}, err
	}
	t := &trial{
		ctx: ctx, problem: &r.problem, system: sys, observe: observe, turn: index / len(r.systems),
		rng: rand.New(rand.NewPCG(r.problem.Seed, uint64(index))),
	}
	result, err := t.run()
	result.Evaluations, result.CPUSeconds = t.evaluations, (cpuTime() - began).Seconds()
	return result, err
}

// Close frees LAMMPS. It is safe to call twice.
func (r *Runner) Close() {
	for _, s := range r.systems {
		if s != nil {
			s.close()
		}
	}
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only on bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
