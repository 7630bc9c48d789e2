package plot

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

const angleLabel = "2θ (°)"

// Peaks draws a scan with the peaks that were found in it, and the difference below.
func Peaks(title string, scan pattern.Scan, found powder.Peaks) []*Panel {
	var angles []float64
	for _, p := range found.List {
		angles = append(angles, p.TwoTheta)
	}
	marks := markRow()
	marks.Sticks("", angles, level(angles, 1), Blue)
	return fitPanels(title, found.Curve(scan), found.Omitted, marks)
}

// Reduction draws a scan with its whole-pattern fit, a mark for each group of reflections, and the difference.
func Reduction(title string, scan pattern.Scan, r powder.Reduction) []*Panel {
	var seen, unseen, strays []float64
	for _, w := range r.Observation.Windows {
		if angle := r.Observed((w.Low + w.High) / 2); w.InNoise {
			unseen = append(unseen, angle)
		} else {
			seen = append(seen, angle)
		}
	}
	for _, p := range r.Strays() {
		strays = append(strays, p.TwoTheta)
	}
	unused := []xrd.Interval{{Low: r.Observed(r.Observation.Range.High), High: r.Fitted.High}}
	for _, e := range r.Observation.Excluded {
		unused = append(unused, xrd.Interval{Low: r.Observed(e.Low), High: r.Observed(e.High)})
	}
	marks := markRow()
	marks.Sticks("", unseen, level(unseen, 0.45), Grey)
	marks.Sticks("", seen, level(seen, 1), Blue)
	marks.Sticks("", strays, level(strays, 1), Red)
	panels := fitPanels(title, r.Curve(scan), unused, marks)
	panels[0].Sticks("reflection, seen", nil, nil, Blue)
	panels[0].Sticks("reflection, in the noise", nil, nil, Grey)
	if len(strays) > 0 {
		panels[0].Sticks("unexplained peak", nil, nil, Red)
	}
	return panels
}

func level(x []float64, y float64) []float64 { return slices.Repeat([]float64{y}, len(x)) }

func markRow() *Panel {
	row := New("", "", "")
	row.Height, row.Y.Min, row.Y.Max = 0.08, 0, 1
	row.HideAxes()
	return row
}

func fitPanels(title string, fit powder.Profile, shaded []xrd.Interval, marks *Panel) []*Panel {
	top, bottom := New(title, "", "intensity (square-root scale)"), New("", angleLabel, "difference")
	for _, s := range shaded {
		top.Shade(s.Low, s.High)
		bottom.Shade(s.Low, s.High)
	}
	top.RootScale()
	top.Line("observed", fit.TwoTheta, fit.Observed, Grey)
	top.Line("fitted", fit.TwoTheta, fit.Calculated, Blue)
	top.Line("background", fit.TwoTheta, fit.Background, Orange)
	bottom.Line("", fit.TwoTheta, floats.SubTo(make([]float64, len(fit.Observed)), fit.Observed, fit.Calculated), Dark)
	bottom.Height = 0.35
	marks.X.Min, marks.X.Max = top.X.Min, top.X.Max
	return []*Panel{top, marks, bottom}
}

// Simulation draws a calculated scan, with the indices of its strongest lines.
func Simulation(scan pattern.Scan, lines []xrd.Line, shift powder.Shift) *Panel {
	p := New(scan.Title, angleLabel, "intensity")
	p.Line("", scan.TwoTheta, scan.Counts, Blue)
	var angles, heights []float64
	var texts []string
	for _, k := range labelled(lines, (p.X.Max-p.X.Min)/80) {
		angle, hkl := shift.Observed(lines[k].TwoTheta), lines[k].HKL
		i, _ := slices.BinarySearch(scan.TwoTheta, angle)
		angles, heights = append(angles, angle), append(heights, slices.Max(scan.Counts[max(0, i-2):min(len(scan.Counts), i+2)]))
		texts = append(texts, fmt.Sprintf("%d %d %d", hkl[0], hkl[1], hkl[2]))
	}
	p.Labels(angles, heights, texts)
	p.Y.Min = 0
	return p
}

// labelled picks the lines that are strong enough to see and the strongest within the room of a label.
func labelled(lines []xrd.Line, room float64) (picked []int) {
	var top float64
	for _, l := range lines {
		top = max(top, l.Intensity)
	}
	for k, l := range lines {
		if l.Intensity > 0.015*top && !slices.ContainsFunc(lines, func(other xrd.Line) bool {
			return other.Intensity > l.Intensity && max(other.TwoTheta-l.TwoTheta, l.TwoTheta-other.TwoTheta) < room
		}) {
			picked = append(picked, k)
		}
	}
	return picked
}
