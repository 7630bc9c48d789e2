package report

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/search"
	"github.com/comlmp/comlmp/xrd"
)

// These bound the size of the page. A longer scan is drawn as means of neighbouring points, and only
// the strongest lines get a tick. Neither changes Rwp.
const (
	maxPoints = 8000
	maxTicks  = 1000
)

// observed is the data: a scan, or else peaks. Angles are as measured.
type observed struct {
	Range    xrd.Interval   `json:"range"`
	Excluded []xrd.Interval `json:"excluded,omitempty"`

	TwoTheta   numbers `json:"twoTheta,omitempty"`
	Counts     numbers `json:"counts,omitempty"`
	Background numbers `json:"background,omitempty"`

	// Peaks has the angle and the intensity of each, if intensities were used.
	Peaks   []numbers      `json:"peaks,omitempty"`
	Windows []xrd.Interval `json:"windows,omitempty"`
}

// calculated is the pattern of one candidate.
type calculated struct {
	// Lines has the angle as measured, d, the intensity out of 100, h, k and l of each.
	Lines []numbers `json:"lines"`
	// Counts and Rwp are for a scan only.
	Counts numbers `json:"counts,omitempty"`
	Rwp    float64 `json:"-"`
	// Observed is for a refinement, which has a range and a background of its own, and Phases for a mixture.
	Observed *observed    `json:"observed,omitempty"`
	Phases   []phaseCurve `json:"phases,omitempty"`
}

// phaseCurve is what one phase of a mixture adds to the background.
type phaseCurve struct {
	Name   string    `json:"name"`
	Lines  []numbers `json:"lines"`
	Counts numbers   `json:"counts"`
}

// candidateLines returns the lines of the structure in a candidate's CIF, with the corrections of its fit.
func candidateLines(c search.Candidate, wavelength float64, within xrd.Interval) ([]xrd.Line, error) {
	return xrd.Lines(c.Symmetrized, wavelength, within, c.Fit.B)
}

func hasScan(r *search.Result) bool { return r.Reduction != nil && r.Job.Scan != nil }

func observe(r *search.Result) observed {
	if hasScan(r) {
		return observeScan(r)
	}
	o := observed{Range: r.Data.Range, Excluded: r.Data.Excluded}
	for _, w := range r.Data.Windows {
		o.Windows = append(o.Windows, w.Interval)
	}
	if r.Data.HasIntensities {
		for _, p := range r.Job.Peaks.Peaks {
			o.Peaks = append(o.Peaks, numbers{p.TwoTheta, p.Intensity})
		}
	}
	return o
}

func observeScan(r *search.Result) observed {
	p := r.Reduction.Profile(*r.Job.Scan, nil)
	o := observed{Range: r.Reduction.Fitted, TwoTheta: binned(p.TwoTheta), Counts: binned(p.Observed), Background: binned(p.Background)}
	for _, e := range r.Data.Excluded {
		o.Excluded = append(o.Excluded, xrd.Interval{Low: r.Reduction.Observed(e.Low), High: r.Reduction.Observed(e.High)})
	}
	return o
}

func calculate(r *search.Result, c search.Candidate) (calculated, error) {
	if !hasScan(r) {
		lines, err := candidateLines(c, r.Data.Wavelength, r.Data.Range)
		return calculated{Lines: ticks(lines, powder.Shift{})}, err
	}
	lines, err := candidateLines(c, r.Data.Wavelength, r.Reduction.LineRange())
	if err != nil {
		return calculated{}, err
	}
	p := r.Reduction.Profile(*r.Job.Scan, lines)
	return calculated{Lines: ticks(lines, r.Reduction.Shift), Counts: binned(p.Calculated), Rwp: p.Rwp}, nil
}

// ticks lists the strongest lines, strongest first.
func ticks(lines []xrd.Line, shift powder.Shift) []numbers {
	lines = slices.SortedStableFunc(slices.Values(lines), func(a, b xrd.Line) int { return cmp.Compare(b.Intensity, a.Intensity) })
	rows := []numbers{}
	for _, l := range lines[:min(len(lines), maxTicks)] {
		rows = append(rows, numbers{
			rounded(shift.Observed(l.TwoTheta), 3), rounded(l.D, 4), rounded(100*l.Intensity/lines[0].Intensity, 2),
			float64(l.HKL[0]), float64(l.HKL[1]), float64(l.HKL[2]),
		})
	}
	return rows
}

// binned averages neighbouring values until there are at most maxPoints.
func binned(values []float64) (means numbers) {
	for bin := range slices.Chunk(values, max(1, (len(values)+maxPoints-1)/maxPoints)) {
		means = append(means, stat.Mean(bin, nil))
	}
	return means
}
