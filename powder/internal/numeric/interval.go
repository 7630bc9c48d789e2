package numeric

import (
	"cmp"
	"slices"
	"sort"

	"github.com/comlmp/comlmp/xrd"
)

// AnyContains reports whether x lies in one of the intervals.
func AnyContains(intervals []xrd.Interval, x float64) bool {
	return slices.ContainsFunc(intervals, func(i xrd.Interval) bool { return i.Contains(x) })
}

// Overlap reports whether the intervals share a point.
func Overlap(a, b xrd.Interval) bool { return a.Low <= b.High && b.Low <= a.High }

// Widened adds a margin at both ends.
func Widened(i xrd.Interval, margin float64) xrd.Interval {
	return xrd.Interval{Low: i.Low - margin, High: i.High + margin}
}

// Intersection returns the common part, which may be empty.
func Intersection(a, b xrd.Interval) xrd.Interval {
	return xrd.Interval{Low: max(a.Low, b.Low), High: min(a.High, b.High)}
}

// Merged returns the union as disjoint intervals in rising order. It sorts its argument.
func Merged(intervals []xrd.Interval) (union []xrd.Interval) {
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

// Without cuts a hole out of the intervals.
func Without(intervals []xrd.Interval, hole xrd.Interval) (rest []xrd.Interval) {
	for _, i := range intervals {
		for _, part := range []xrd.Interval{{Low: i.Low, High: min(i.High, hole.Low)}, {Low: max(i.Low, hole.High), High: i.High}} {
			if part.Low < part.High {
				rest = append(rest, part)
			}
		}
	}
	return rest
}

// IndexRange returns the half-open range of the rising x that lie in the interval.
func IndexRange(x []float64, i xrd.Interval) (low, high int) {
	return sort.SearchFloat64s(x, i.Low), sort.SearchFloat64s(x, i.High)
}
