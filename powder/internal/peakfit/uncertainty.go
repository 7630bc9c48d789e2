package peakfit

import (
	"math"

	"github.com/comlmp/comlmp/powder/internal/leastsquares"
	"github.com/comlmp/comlmp/powder/internal/numeric"
)

// An Uncertainty gives the errors of the areas of a fitted model.
type Uncertainty struct {
	*Model
	covariance leastsquares.Covariance
	excess     float64
	signal     []float64
}

const (
	// areaError is the share of its own area that the tails and the shape leave open.
	areaError = 0.02
	// tailError is the share by which the neighbours' curve under a peak may be wrong.
	tailError = 0.15
)

// Uncertainty linearizes the model at its present state.
func (m *Model) Uncertainty() Uncertainty {
	m.bound()
	return Uncertainty{m, m.linearize().equations.Covariance(), m.NoiseExcess(), m.signal()}
}

// Statistical returns the error that noise gives the sum of some components, with their
// correlation to the neighbours, the shape and the background.
func (u Uncertainty) Statistical(r Run) float64 { return u.excess * u.covariance.Sigma(r.First, r.End) }

// Total adds what an imperfect shape contributes, which averaging over points does not reduce.
func (u Uncertainty) Total(r Run) float64 {
	first, last := u.Form(&u.Components[r.First]), u.Form(&u.Components[r.End-1])
	within := first.Extent(0.5)
	within.High = last.Centres[0] + last.Width()/2
	low, high := numeric.IndexRange(u.X, within)
	own, area := make([]float64, high-low), 0.0
	for k := r.First; k < r.End; k++ {
		c := &u.Components[k]
		form := u.Form(c)
		form.Add(u.X[low:high], own, c.Area, c.Reach)
		area += c.Area
	}
	var neighbours float64
	for i := low; i < high; i++ {
		neighbours += (u.signal[i] - own[i-low]) * u.Step
	}
	perArea := 1.5 * (1 + u.Radiation.Ratio) // two thirds of Kα₁ lie within the half maxima
	return math.Sqrt(numeric.Square(u.Statistical(r)) + numeric.Square(areaError*area) + numeric.Square(tailError*perArea*neighbours))
}

// A Run is a half-open range of indices.
type Run struct{ First, End int }
