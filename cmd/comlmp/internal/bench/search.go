package bench

import (
	"time"

	"github.com/comlmp/comlmp/search"
)

// Search measures the default method on the paper's crystals and on larger cells of them, and what
// a step costs.
func Search() Suite {
	var defaults search.Job
	return Suite{experiments: []experiment{
		{"si64", silicon.rate(defaults, 100, "")},
		{"quartz36", quartz.rate(defaults, 100, "")},
		{"cristobalite48", cristobalite.rate(defaults, 100, "")},
		{"coesite48", coesite.rate(defaults, 100, "")},
		{"coesite48-intensities", coesiteIntensities.rate(defaults, 100, "")},
		{"si216", silicon.repeated(3, 3, 3).rate(defaults, 20, "")},
		{"coesite96-intensities", coesiteIntensities.repeated(2, 1, 1).rate(defaults, 20, "")},
		{"si512", silicon.repeated(4, 4, 4).findOnce},
		{"quartz432", quartz.repeated(4, 4, 3).findOnce},
		{"steps", (*bench).measureSteps},
		{"kernels", (*bench).measureKernels},
		{"throughput", (*bench).measureThroughput},
	}}
}

// findOnce searches until the first right structure, or for ten minutes.
func (c peakCase) findOnce(b *bench, name string) error {
	t, err := c.task(search.Job{}, 0)
	if err != nil {
		return err
	}
	t.time, t.untilFound = 10*time.Minute, true
	return b.record(name, t, "")
}

// Throughput compares the wall time of the same quartz trials on one worker and on two, from
// start-up to the written results.
type Throughput struct {
	Trials            int     `json:"trials"`
	OneWorkerSeconds  float64 `json:"one_worker_seconds"`
	TwoWorkersSeconds float64 `json:"two_workers_seconds"`
	// Ratio is that of the trials per second.
	Ratio float64 `json:"ratio"`
}

func (b *bench) measureThroughput(name string) error {
	t, err := quartz.task(search.Job{}, 200)
	if err != nil {
		return err
	}
	var runs [2]Run
	for i, suffix := range []string{"-1", "-2"} {
		t.workers = i + 1
		if runs[i], err = b.solve(name+suffix, t); err != nil {
			return err
		}
	}
	one, two := runs[0], runs[1]
	ratio := float64(two.Rate.Trials) / two.WallSeconds * one.WallSeconds / float64(max(one.Rate.Trials, 1))
	b.report.Throughput = &Throughput{two.Rate.Trials, one.WallSeconds, two.WallSeconds, ratio}
	return nil
}
