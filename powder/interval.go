package powder

import (
	"cmp"
	"slices"

	"github.com/comlmp/comlmp/xrd"
)

func anyContains(intervals []xrd.Interval, x float64) bool {
	return slices.ContainsFunc(intervals, func(i xrd.Interval) bool { return i.Contains(x) })
}

func overlap(a, b xrd.Interval) bool { return a.Low <= b.High && b.Low <= a.High }

func widened(i xrd.Interval, margin float64) xrd.Interval {
	return xrd.Interval{Low: i.Low - margin, High: i.High + margin}
}

func intersection(a, b xrd.Interval) xrd.Interval {
	return xrd.Interval{Low: max(a.Low, b.Low), High: min(a.High, b.High)}
}

// merged returns the union as disjoint intervals in rising order. It sorts its argument.
func merged(intervals []xrd.Interval) (union []xrd.Interval) {
	slices.SortFunc(intervals, func(a, b xrd.Interval) int { return cmp.Compare(a.Low, b.Low) })
	for _, i := range intervals {
		if last := len(union) - 1; last >= 0 && i.Low <= union[last].High {
			union[last].High = max(union[last].High, i.High)
		} else {
			union = append(union, i)
		}
	}
	return union
}

// without cuts a hole out of the intervals.
func without(intervals []xrd.Interval, hole xrd.Interval) (rest []xrd.Interval) {
	for _, i := range intervals {
		for _, part := range []xrd.Interval{{Low: i.Low, High: min(i.High, hole.Low)}, {Low: max(i.Low, hole.High), High: i.High}} {
			if part.Low < part.High {
				rest = append(rest, part)
			}
		}
	}
	return rest
}
