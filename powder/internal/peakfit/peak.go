package peakfit

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/powder/internal/numeric"
)

// Peak is a peak of the scan, with its Kα₂ partner.
type Peak struct {
	// TwoTheta is where Kα₁ was seen, and Width its full width at half maximum.
	TwoTheta float64 `json:"two_theta"`
	Width    float64 `json:"width"`
	// Intensity is the area in counts × degrees, and Sigma its standard uncertainty.
	Intensity float64 `json:"intensity"`
	Sigma     float64 `json:"sigma"`
	// HKL is the reflection that accounts for the peak. It is nil without a cell and for an unexplained peak.
	HKL *[3]int `json:"hkl,omitempty"`
	// Beta marks a peak without HKL as the Kβ image of a strong one.
	Beta bool `json:"beta,omitempty"`
}

// Peaks lists the components.
func (m *Model) Peaks() []Peak {
	errors := m.Uncertainty()
	peaks := make([]Peak, len(m.Components))
	for k := range m.Components {
		peaks[k] = m.Peak(&m.Components[k], errors.Statistical(Run{k, k + 1}))
	}
	slices.SortStableFunc(peaks, ByAngle)
	return peaks
}

// Peak describes a component whose area has this uncertainty.
func (m *Model) Peak(c *Component, sigma float64) Peak {
	form := m.Form(c)
	return Peak{TwoTheta: numeric.Rounded(form.Centres[0], 6), Width: numeric.Rounded(form.Width(), 3), Intensity: numeric.Rounded(c.Area, 4), Sigma: numeric.Rounded(sigma, 2)}
}

// ByAngle orders peaks by rising angle.
func ByAngle(a, b Peak) int { return cmp.Compare(a.TwoTheta, b.TwoTheta) }

// ByIntensity orders peaks from the weakest up.
func ByIntensity(a, b Peak) int { return cmp.Compare(a.Intensity, b.Intensity) }

// Strongest returns up to n peaks, by rising angle.
func Strongest(peaks []Peak, n int) []Peak {
	peaks = slices.SortedStableFunc(slices.Values(peaks), ByIntensity)[max(0, len(peaks)-n):]
	slices.SortStableFunc(peaks, ByAngle)
	return peaks
}

// PositionSigma allows for noise, and for unresolved neighbours and asymmetry that pull at a peak.
func PositionSigma(p Peak) float64 {
	return p.Width * math.Hypot(0.1, 0.6*min(0.5, p.Sigma/p.Intensity))
}
