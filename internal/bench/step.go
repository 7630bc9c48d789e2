package bench

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fourier"
	"github.com/comlmp/comlmp/internal/rundir"
	"github.com/comlmp/comlmp/internal/trial"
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
		if err := b.timeSteps(r, &cost); err != nil {
			return err
		}
		b.report.Steps = append(b.report.Steps, cost)
	}
	return nil
}

// timeSteps repeats a run's trials in this process, with a clock around LAMMPS.
func (b *bench) timeSteps(r Run, cost *StepCost) error {
	var manifest struct{ Problem trial.Problem }
	if err := rundir.ReadManifest(r.dir, &manifest); err != nil {
		return err
	}
	p := manifest.Problem
	reflections, err := xrd.Reflections(p.Cell.Repeat(p.Supercell), p.Data.Wavelength, p.Data.Range)
	if err != nil {
		return err
	}
	m, err := trial.Measure(b.ctx, p, max(r.Rate.Trials, 1))
	if err != nil {
		return err
	}
	total := (m.Inside + m.Outside).Seconds()
	cost.Reflections, cost.Steps = len(reflections), m.Steps
	cost.Microseconds, cost.Outside = 1e6*total/float64(m.Steps), m.Outside.Seconds()/total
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
		var hkl [][3]int
		for _, r := range reflections {
			hkl = append(hkl, r.HKL)
		}
		p := fourier.NewProblem(s, hkl, func(crystal.Element, int) float64 { return 1 })
		times := fastest(s.Coordinates(), len(hkl), fourier.Portable(p), fourier.Double(p), fourier.Single(p))
		b.report.Kernels = append(b.report.Kernels, KernelCost{c.compound, s.Len(), len(hkl), times[0], times[1], times[2]})
	}
	return b.ctx.Err()
}

// fastest lets the sums take turns for half a second, and returns the best time of each in
// microseconds. Other work on the machine then spoils none of them more than the rest.
func fastest(x []float64, reflections int, sums ...fourier.Sum) []float64 {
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
