package profile

import (
	"math"

	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/xrd"
)

// Background is a cubic B-spline with knots evenly spaced in √2θ, since backgrounds bend most at
// low angles. Without coefficients it is zero.
type Background struct {
	Span         xrd.Interval `json:"span"`
	Coefficients []float64    `json:"coefficients,omitempty"`
}

// SplineOrder is the number of coefficients that count at one angle.
const SplineOrder = 4

func (b Background) grid() (origin, step float64) {
	origin = math.Sqrt(b.Span.Low)
	return origin, (math.Sqrt(b.Span.High) - origin) / float64(len(b.Coefficients)-SplineOrder+1)
}

// Knot returns the angle at which coefficient k counts most.
func (b Background) Knot(k int) float64 {
	origin, step := b.grid()
	return numeric.Square(max(0, origin+step*float64(k-1)))
}

// Basis returns the first coefficient that counts at an angle, and the weights from there on.
func (b Background) Basis(twoTheta float64) (first int, weights [SplineOrder]float64) {
	origin, step := b.grid()
	u := (math.Sqrt(numeric.Clamp(twoTheta, b.Span.Low, b.Span.High)) - origin) / step
	first = min(int(u), len(b.Coefficients)-SplineOrder)
	u -= float64(first)
	v := 1 - u
	return first, [SplineOrder]float64{v * v * v / 6, 2.0/3 - u*u*(1-u/2), 2.0/3 - v*v*(1-v/2), u * u * u / 6}
}

// Curve returns the background at each angle.
func (b Background) Curve(twoTheta []float64) []float64 { return b.At(twoTheta).Curve(b.Coefficients) }

// A SplineBasis holds what Basis returns for each point of a scan, which a fit needs over and over.
type SplineBasis []struct {
	First   int
	Weights [SplineOrder]float64
}

// At returns the basis at each angle.
func (b Background) At(twoTheta []float64) SplineBasis {
	basis := make(SplineBasis, len(twoTheta))
	for i := 0; i < len(basis) && len(b.Coefficients) >= SplineOrder; i++ {
		basis[i].First, basis[i].Weights = b.Basis(twoTheta[i])
	}
	return basis
}

// Curve returns the spline with these coefficients, or zero without any.
func (s SplineBasis) Curve(coefficients []float64) []float64 {
	y := make([]float64, len(s))
	for i := 0; i < len(y) && len(coefficients) >= SplineOrder; i++ {
		w, c := &s[i].Weights, coefficients[s[i].First:][:SplineOrder]
		y[i] = w[0]*c[0] + w[1]*c[1] + w[2]*c[2] + w[3]*c[3]
	}
	return y
}
