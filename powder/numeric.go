package powder

import (
	"math"
	"slices"
	"strconv"
)

const degree = math.Pi / 180

// theta converts 2θ in degrees to θ in radians.
func theta(twoTheta float64) float64 { return twoTheta * degree / 2 }

// braggAngle returns 2θ for a spacing, or 180 if the wavelength cannot reach it.
func braggAngle(wavelength, d float64) float64 {
	return 2 * math.Asin(min(1, wavelength/(2*d))) / degree
}

func spacing(wavelength, twoTheta float64) float64 {
	return wavelength / (2 * math.Sin(theta(twoTheta)))
}

func square(v float64) float64 { return v * v }

func clamp(v, low, high float64) float64 { return max(low, min(v, high)) }

// quantile returns 0 for no values.
func quantile(values []float64, p float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[int(p*float64(len(values)-1)+0.5)]
}

func median(values []float64) float64 { return quantile(values, 0.5) }

// around returns the values within radius of index i.
func around(values []float64, i, radius int) []float64 {
	return values[max(0, i-radius):min(len(values), i+radius+1)]
}

// running applies f to the neighbourhood of each value.
func running(values []float64, radius int, f func([]float64) float64) []float64 {
	out := make([]float64, len(values))
	for i := range out {
		out[i] = f(around(values, i, radius))
	}
	return out
}

// smoothed is the running mean, at a cost that does not grow with the radius.
func smoothed(values []float64, radius int) []float64 {
	sums := make([]float64, len(values)+1)
	for i, v := range values {
		sums[i+1] = sums[i] + v
	}
	out := make([]float64, len(values))
	for i := range out {
		low, high := max(0, i-radius), min(len(values), i+radius+1)
		out[i] = (sums[high] - sums[low]) / float64(high-low)
	}
	return out
}

// rounded keeps some significant digits, so that stored results stay short.
func rounded(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // cannot fail on FormatFloat's output
	return v
}
