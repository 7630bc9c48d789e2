package intensity

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd"
)

// Scan is an observation, with the cell that it was reduced in and the probe that made it.
type Scan struct {
	Cell        crystal.Cell    `json:"cell"`
	Observation xrd.Observation `json:"observation"`
	Neutrons    bool            `json:"neutrons,omitempty"`
	// Deuterium is the share of the hydrogen that is ²H.
	Deuterium float64 `json:"deuterium,omitempty"`
}

// angular is the factor on a line's intensity that depends on its angle alone. Neutrons are not polarized by scattering.
func (s Scan) angular(twoTheta float64) float64 {
	factor := xrd.LorentzPolarization(twoTheta)
	if cos := math.Cos(twoTheta * math.Pi / 180); s.Neutrons {
		factor /= 1 + cos*cos
	}
	return factor
}

// Expected returns the mean intensity that atoms at random give one reflection, on any scale.
func (d *Data) Expected(twoTheta float64) float64 {
	if d.Neutrons {
		return d.angular(twoTheta)
	}
	return d.angular(twoTheta) * xrd.RandomIntensity(d.formula, math.Sin(twoTheta*math.Pi/360)/d.Wavelength)
}

// FormFactors returns, for each window, how a site with these occupancies scatters. For X-rays that
// is |f| with anomalous dispersion: the phase of f matters only to reflections that nearly cancel.
func (d *Data) FormFactors(site crystal.Composition) []float64 {
	var constant, imaginary float64
	for _, share := range site {
		fPrime, fDoublePrime := xrd.Dispersion(share.Element, d.Wavelength)
		if d.Neutrons {
			fPrime = d.scatteringLength(share.Element)
		}
		constant, imaginary = constant+share.Amount*fPrime, imaginary+share.Amount*fDoublePrime
	}
	forms := make([]float64, len(d.trends))
	for w, trend := range d.trends {
		if forms[w] = constant; d.Neutrons {
			continue
		}
		for _, share := range site {
			forms[w] += share.Amount * xrd.FormFactor(share.Element, math.Sqrt(trend[0]))
		}
		forms[w] = math.Hypot(forms[w], imaginary)
	}
	return forms
}

func (s Scan) scatteringLength(e crystal.Element) float64 {
	length, _ := xrd.ScatteringLength(e) // a job with an unknown one is refused
	if e == 1 {
		length += s.Deuterium * (xrd.DeuteriumLength - length)
	}
	return length
}
