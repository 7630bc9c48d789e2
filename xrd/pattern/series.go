package pattern

import (
	"cmp"
	"math"
	"slices"
)

func hasFraction(v float64) bool { return v != math.Trunc(v) }

func isMonotonic(values []float64) bool {
	return slices.IsSorted(values) || slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
}

// median ignores NaN, and returns it if there is nothing else.
func median(values []float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(sorted) == 0 {
		return math.NaN()
	}
	slices.Sort(sorted)
	return sorted[len(sorted)/2]
}

// steps returns the distances between neighbours.
func steps(x []float64) []float64 {
	gaps := make([]float64, max(0, len(x)-1))
	for i := range gaps {
		gaps[i] = math.Abs(x[i+1] - x[i])
	}
	return gaps
}

// roughness returns the share of steps that differ from the one before by more than a factor.
func roughness(x []float64, factor float64) float64 {
	gaps, rough := steps(x), 0
	for i := 1; i < len(gaps); i++ {
		if gaps[i] > factor*gaps[i-1] || gaps[i-1] > factor*gaps[i] {
			rough++
		}
	}
	return float64(rough) / float64(max(1, len(gaps)-1))
}

// grid returns n values that rise by step.
func grid(start, step float64, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = start + float64(i)*step
	}
	return x
}
