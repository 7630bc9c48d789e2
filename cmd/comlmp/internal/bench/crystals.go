package bench

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/internal/testcase/compound"
	"github.com/comlmp/comlmp/search"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

const paperWavelength = 1.541

// peakCase is a crystal that is searched from calculated peaks, as in the paper.
type peakCase struct {
	compound  string
	supercell [3]int
	// The search gets the strongest peaks between 20° and end.
	peaks       int
	end         float64
	intensities bool
}

// The paper counts seven peaks for quartz, but its cell has six in that range. It gives no
// details for coesite, which gets its lines above 1% of the strongest.
var (
	silicon      = peakCase{compound: "silicon", supercell: [3]int{2, 2, 2}, peaks: 3, end: 60}
	quartz       = peakCase{compound: "quartz", supercell: [3]int{2, 2, 1}, peaks: 6, end: 45}
	cristobalite = peakCase{compound: "cristobalite", supercell: [3]int{2, 2, 1}, peaks: 6, end: 45}
	coesite      = peakCase{compound: "coesite", supercell: [3]int{1, 1, 1}, peaks: 29, end: 45}
	// A list with intensities can afford weak lines too.
	coesiteIntensities = peakCase{compound: "coesite", supercell: [3]int{1, 1, 1}, peaks: 33, end: 45, intensities: true}
)

func (c peakCase) repeated(a, b, n int) peakCase {
	c.supercell = [3]int{a, b, n}
	return c
}

// task completes a job, which may choose a method, with the crystal's cell, contents and peaks.
func (c peakCase) task(job search.Job, trials int) (task, error) {
	s, err := compound.Structure(c.compound)
	if err != nil {
		return task{}, err
	}
	job.Formula, job.Cell, job.Supercell = s.Formula(), s.Cell, c.supercell
	job.Radiation, job.Range = pattern.Radiation{Wavelength: paperWavelength}, xrd.Interval{Low: 20, High: c.end}
	lines, err := xrd.Lines(s, paperWavelength, job.Range, 0)
	if err != nil {
		return task{}, err
	}
	slices.SortFunc(lines, func(a, b xrd.Line) int { return cmp.Compare(b.Intensity, a.Intensity) })
	for _, line := range lines[:c.peaks] {
		peak := pattern.Peak{TwoTheta: math.Round(1000*line.TwoTheta) / 1000}
		if c.intensities {
			peak.Intensity = math.Round(1e4*line.Intensity/lines[0].Intensity) / 100
		}
		job.Peaks.Peaks = append(job.Peaks.Peaks, peak)
	}
	slices.SortFunc(job.Peaks.Peaks, func(a, b pattern.Peak) int { return cmp.Compare(a.TwoTheta, b.TwoTheta) })
	return task{job: job, reference: s, trials: trials}, nil
}

// record runs a task and adds it to the report, with what the paper found, if anything.
func (b *bench) record(name string, t task, paper string) error {
	r, err := b.solve(name, t)
	if err == nil {
		r.Paper = paper
		b.report.Runs = append(b.report.Runs, r)
	}
	return err
}

// rate measures how often a job finds the crystal.
func (c peakCase) rate(job search.Job, trials int, paper string) func(*bench, string) error {
	return func(b *bench, name string) error {
		t, err := c.task(job, trials)
		if err != nil {
			return err
		}
		return b.record(name, t, paper)
	}
}
