package profile

import (
	"math"

	"github.com/comlmp/comlmp/powder/internal/numeric"
)

// Shift is the instrument's error in 2θ, in degrees.
type Shift struct {
	Zero float64 `json:"zero"`
	// Displacement is −2s/R, for a flat sample that lies s above the axis of a goniometer of radius R.
	Displacement float64 `json:"displacement"`
}

// Observed returns where a reflection with the ideal angle twoTheta appears in the scan.
func (s Shift) Observed(twoTheta float64) float64 {
	return twoTheta + s.Zero + s.Displacement*math.Cos(numeric.Theta(twoTheta))
}

// Ideal is the inverse of Observed.
func (s Shift) Ideal(observed float64) float64 {
	ideal := observed
	for range 4 {
		ideal += observed - s.Observed(ideal)
	}
	return ideal
}
