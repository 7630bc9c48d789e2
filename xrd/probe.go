package xrd

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/xrd/internal/fourier"
)

const hydrogen crystal.Element = 1

// Probe is what a structure scatters: X-rays with anomalous dispersion, unless it says otherwise.
type Probe struct {
	// Wavelength is in Å.
	Wavelength float64
	// NoDispersion leaves f′ and f″ out of the form factors.
	NoDispersion bool
	// Neutron takes scattering lengths in place of form factors. Deuterium is the share of the hydrogen that is ²H.
	Neutron   bool
	Deuterium float64
}

// Squares returns each reflection's |F|² for atoms at rest, in electrons², or in fm² for neutrons. It is
// the mean of the two Friedel mates, which a powder does not separate.
func (p Probe) Squares(s crystal.Structure, reflections []Reflection) ([]float64, error) {
	inPhase, absorptive, err := p.constants(s)
	if err != nil {
		return nil, err
	}
	sum := func(form func(crystal.Element, int) float64) []float64 {
		squares := make([]float64, len(reflections))
		fourier.Double(fourier.NewProblem(s, millerIndices(reflections), form)).Squares(s.Coordinates(), squares)
		return squares
	}
	if p.Neutron {
		return sum(func(e crystal.Element, _ int) float64 { return inPhase[e] }), nil
	}
	squares := sum(func(e crystal.Element, r int) float64 { return FormFactor(e, 0.5/reflections[r].D) + inPhase[e] })
	if !p.NoDispersion { // the cross terms of the two parts cancel between the mates
		floats.Add(squares, sum(func(e crystal.Element, _ int) float64 { return absorptive[e] }))
	}
	return squares, nil
}

// constants returns the parts of each element's scattering that do not depend on the angle.
func (p Probe) constants(s crystal.Structure) (inPhase, absorptive map[crystal.Element]float64, err error) {
	inPhase, absorptive = map[crystal.Element]float64{}, map[crystal.Element]float64{}
	for _, e := range s.Formula().Elements() {
		switch length, known := ScatteringLength(e); {
		case p.Neutron && !known:
			return nil, nil, fault.Input("no neutron scattering length is known for %v", e)
		case p.Neutron && e == hydrogen:
			inPhase[e] = length + p.Deuterium*(DeuteriumLength-length)
		case p.Neutron:
			inPhase[e] = length
		case !p.NoDispersion:
			inPhase[e], absorptive[e] = Dispersion(e, p.Wavelength)
		}
	}
	return inPhase, absorptive, nil
}

// forward returns F(000), as if all scattering lengths were positive.
func (p Probe) forward(s crystal.Structure) (sum float64) {
	for i, e := range s.Elements {
		amplitude := float64(e)
		if p.Neutron {
			amplitude, _ = ScatteringLength(e)
		}
		sum += math.Abs(amplitude) * s.Occupancy(i)
	}
	return sum
}

// angular is the Lorentz factor, with that of polarization for X-rays.
func (p Probe) angular(twoTheta float64) float64 {
	if sin, cos := math.Sincos(twoTheta / 2 * degree); p.Neutron {
		return 1 / (sin * sin * cos)
	}
	return LorentzPolarization(twoTheta)
}
