package plot

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// Cells draws a scan, or without one its peaks, above a row of marks for each of the best cells.
func Cells(title string, scan *pattern.Scan, peaks powder.Peaks, found powder.Indexing) []*Panel {
	const mostRows, margin, rowHeight = 5, 0.03, 0.16
	top := New(title, angleLabel, "intensity (square-root scale)")
	top.RootScale()
	first, last := peaks.List[0].TwoTheta, peaks.List[len(peaks.List)-1].TwoTheta
	if len(found.Lines) > 0 {
		last = found.Lines[len(found.Lines)-1]
	}
	low, high := max(0, first-3*margin*(last-first)), last+margin*(last-first)
	if scan != nil {
		curve := peaks.Curve(*scan)
		end, _ := slices.BinarySearch(curve.TwoTheta, high)
		top.Line("observed", curve.TwoTheta[:end], curve.Observed[:end], Grey)
		top.Line("fitted peaks", curve.TwoTheta[:end], curve.Calculated[:end], Dark)
		low, high = top.X.Min, top.X.Max
	} else {
		var angles, heights []float64
		for _, p := range peaks.List {
			angles, heights = append(angles, p.TwoTheta), append(heights, cmp.Or(p.Intensity, 1))
		}
		top.Sticks("peak", angles, heights, Dark)
		if peaks.List[0].Intensity == 0 {
			top.HideY()
			top.Y.Label.Text, top.Y.Max = "", 2
		}
	}
	top.Sticks("reflection of a cell", nil, nil, Blue)
	top.Sticks("unindexed peak", nil, nil, Red)
	panels := []*Panel{top}
	for i, c := range found.Cells[:min(mostRows, len(found.Cells))] {
		row, p := markRow(), c.Parameters
		row.Title.Text = fmt.Sprintf("%d: %s, %.3f %.3f %.3f Å, %.5g %.5g %.5g°, score %.1f", i+1, c.Lattice(), p[0], p[1], p[2], p[3], p[4], p[5], c.Score)
		row.Height, row.Title.TextStyle.Font.Size, row.Title.Padding = rowHeight, 9, 1
		row.Y.Min = -0.4 // sets the marks nearer to their own title than to the next
		row.Sticks("", c.Reflections, level(c.Reflections, 0.7), Blue)
		row.Sticks("", c.Unindexed, level(c.Unindexed, 1), Red)
		panels = append(panels, row)
	}
	for _, p := range panels {
		p.X.Min, p.X.Max = low, high
	}
	return panels
}
