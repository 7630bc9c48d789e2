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
	// Known has the phases that were taken off. Their lines have no indices.
	Known []phaseCurve `json:"known,omitempty"`

	// Peaks has the angle and the intensity of each, if intensities were used.
	Peaks   []numbers      `json:"peaks,omitempty"`
	Windows []xrd.Interval `json:"windows,omitempty"`
}

// calculated is the pattern of one candidate.
type calculated struct {
	Name string `json:"name,omitempty"`
	// Lines has the angle as measured, d, the intensity out of 100, h, k and l of each.
	Lines []numbers `json:"lines"`
	// Counts and Rwp are for a scan only.
	Counts numbers `json:"counts,omitempty"`
	Rwp    float64 `json:"-"`
	// Background is for a candidate in another cell, which leaves other peaks unexplained.
	Background numbers `json:"background,omitempty"`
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

func observePeaks(r *search.Result) observed {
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
