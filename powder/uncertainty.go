package powder

import (
	"math"
)

// An uncertainty gives the errors of the areas of a fitted model.
type uncertainty struct {
	*model
	covariance covariance
	excess     float64
	signal     []float64
}

const (
	// areaError is the share of its own area that the tails and the shape leave open.
	areaError = 0.02
	// tailError is the share by which the neighbours' curve under a peak may be wrong.
	tailError = 0.15
)

func (m *model) uncertainty() uncertainty {
	m.bound()
	return uncertainty{m, m.linearize().equations.covariance(), m.noiseExcess(), m.signal()}
}

// statistical returns the error that noise gives the sum of some components, with their
// correlation to the neighbours, the shape and the background.
func (u uncertainty) statistical(r run) float64 { return u.excess * u.covariance.sigma(r.first, r.end) }

// total adds what an imperfect shape contributes, which averaging over points does not reduce.
func (u uncertainty) total(r run) float64 {
	first, last := u.form(&u.components[r.first]), u.form(&u.components[r.end-1])
	within := first.extent(0.5)
	within.High = last.centres[0] + last.width()/2
	low, high := indexRange(u.x, within)
	own, area := make([]float64, high-low), 0.0
	for k := r.first; k < r.end; k++ {
		c := &u.components[k]
		form := u.form(c)
		form.add(u.x[low:high], own, c.area, c.reach)
		area += c.area
	}
	var neighbours float64
	for i := low; i < high; i++ {
		neighbours += (u.signal[i] - own[i-low]) * u.step
	}
	perArea := 1.5 * (1 + u.radiation.Ratio) // two thirds of Kα₁ lie within the half maxima
	return math.Sqrt(square(u.statistical(r)) + square(areaError*area) + square(tailError*perArea*neighbours))
}
