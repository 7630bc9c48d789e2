package powder

import (
	"github.com/comlmp/comlmp/powder/internal/profile"
	"github.com/comlmp/comlmp/xrd"
)

// Shift is the instrument's error in 2θ, in degrees.
type Shift struct {
	Zero float64 `json:"zero"`
	// Displacement is −2s/R, for a flat sample that lies s above the axis of a goniometer of radius R.
	Displacement float64 `json:"displacement"`
}

// Observed returns where a reflection with the ideal angle twoTheta appears in the scan.
func (s Shift) Observed(twoTheta float64) float64 { return profile.Shift(s).Observed(twoTheta) }

// Ideal is the inverse of Observed.
func (s Shift) Ideal(observed float64) float64 { return profile.Shift(s).Ideal(observed) }

// Shape is a split pseudo-Voigt peak whose width, Lorentzian share and asymmetry vary with angle.
type Shape struct {
	// Span is mapped to −1…1, the variable of the polynomials.
	Span  xrd.Interval `json:"span"`
	Terms [8]float64   `json:"terms"`
}

// Width returns the full width at half maximum.
func (s Shape) Width(twoTheta float64) float64 { return profile.Shape(s).Width(twoTheta) }

// Lorentzian returns the Lorentzian share of the height.
func (s Shape) Lorentzian(twoTheta float64) float64 { return profile.Shape(s).Lorentzian(twoTheta) }

// Background is a cubic B-spline with knots evenly spaced in √2θ, since backgrounds bend most at
// low angles. Without coefficients it is zero.
type Background struct {
	Span         xrd.Interval `json:"span"`
	Coefficients []float64    `json:"coefficients,omitempty"`
}

// Curve returns the background at each angle.
func (b Background) Curve(twoTheta []float64) []float64 { return profile.Background(b).Curve(twoTheta) }
