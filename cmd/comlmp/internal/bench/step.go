package bench

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/comlmp/comlmp/search"
	"github.com/comlmp/comlmp/xrd"
)

// StepCost is the CPU time of a step of the default search, and a worker's memory.
type StepCost struct {
	Compound     string  `json:"compound"`
	Atoms        int     `json:"atoms"`
	Reflections  int     `json:"reflections"`
	Steps        int     `json:"steps"`
	Microseconds float64 `json:"microseconds"`
	// Outside is the share of that time that is not spent in the call to LAMMPS.
	Outside  float64 `json:"outside_lammps"`
	WorkerMB float64 `json:"worker_mb,omitempty"`
}

// measureSteps takes the paper's crystals, and two of them with ten times the atoms.
func (b *bench) measureSteps(name string) error {
	for _, size := range []struct {
		peakCase
		// maxSteps cuts the large trials short.
		trials, maxSteps int
	}{{silicon, 10, 0}, {quartz, 10, 0}, {cristobalite, 10, 0}, {silicon.repeated(4, 4, 5), 2, 300}, {quartz.repeated(4, 5, 2), 2, 300}} {
		t, err := size.task(search.Job{Steps: size.maxSteps}, size.trials)
		if err != nil {
			return err
		}
		t.workers = 1
		atoms := t.reference.Repeat(size.supercell).Len()
		r, err := b.solve(fmt.Sprint(name, "-", size.compound, atoms), t)
		if err != nil {
			return err
		}
		cost := StepCost{Compound: size.compound, Atoms: atoms, WorkerMB: r.WorkerMB}
		if err := b.timeSteps(t.job, max(r.Rate.Trials, 1), &cost); err != nil {
			return err
		}
		b.report.Steps = append(b.report.Steps, cost)
	}
	return nil
}

// timeSteps repeats a job's trials in this process, with a clock around LAMMPS.
func (b *bench) timeSteps(job search.Job, trials int, cost *StepCost) error {
	job.Seed = b.Seed
	data, err := job.Observation()
	if err != nil {
		return err
	}
	reflections, err := xrd.Reflections(job.Cell.Repeat(job.Supercell), data.Wavelength, data.Range)
	if err != nil {
		return err
	}
	steps, inside, outside, err := search.TimeSteps(b.ctx, job, trials)
	if err != nil {
		return err
	}
	total := (inside + outside).Seconds()
	cost.Reflections, cost.Steps = len(reflections), steps
	cost.Microseconds, cost.Outside = 1e6*total/float64(steps), outside.Seconds()/total
	return nil
}

// KernelCost is the time for all structure factors and a gradient, in microseconds, by each path.
// Without AVX2 the three are the same code.
type KernelCost struct {
	Compound    string  `json:"compound"`
	Atoms       int     `json:"atoms"`
	Reflections int     `json:"reflections"`
	Portable    float64 `json:"portable"`
	Double      float64 `json:"double"`
	Single      float64 `json:"single"`
}

func (b *bench) measureKernels(string) error {
	for _, c := range []peakCase{silicon, quartz, cristobalite, silicon.repeated(4, 4, 4), quartz.repeated(4, 4, 3)} {
		t, err := c.task(search.Job{}, 0)
		if err != nil {
			return err
		}
		s := t.reference.Repeat(c.supercell)
		reflections, err := xrd.Reflections(s.Cell, paperWavelength, t.job.Range)
		if err != nil {
			return err
		}
		by := func(options ...xrd.Option) *xrd.Calculator {
			return xrd.NewCalculator(s.Cell, s.Elements, reflections, options...)
		}
		times := fastest(s.Coordinates(), len(reflections), by(xrd.Portable()), by(), by(xrd.SinglePrecision()))
		b.report.Kernels = append(b.report.Kernels, KernelCost{c.compound, s.Len(), len(reflections), times[0], times[1], times[2]})
	}
	return b.ctx.Err()
}

// fastest lets the sums take turns for half a second, and returns the best time of each in
// microseconds. Other work on the machine then spoils none of them more than the rest.
func fastest(x []float64, reflections int, sums ...*xrd.Calculator) []float64 {
	squares, gradient := make([]float64, reflections), make([]float64, len(x))
	best := slices.Repeat([]float64{math.Inf(1)}, len(sums))
	for began := time.Now(); time.Since(began) < time.Second/2; {
		for i, sum := range sums {
			for range 3 { // the first fills the cache
				start := time.Now()
				sum.Squares(x, squares)
				sum.Gradient(squares, gradient)
				best[i] = min(best[i], 1e6*time.Since(start).Seconds())
			}
		}
	}
	return best
}
