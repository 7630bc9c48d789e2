package peakfit

import (
	"slices"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/trace"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// RadiationChoices lists what the scan may have been measured with, the doublet first.
func RadiationChoices(stated pattern.Radiation, forced *bool) ([]pattern.Radiation, error) {
	single := pattern.Radiation{Wavelength: stated.Wavelength}
	doublet, possible := stated, stated.Ratio > 0 && stated.Second > stated.Wavelength && stated.Wavelength > 0
	if !possible {
		doublet, possible = stated.Doublet()
	}
	switch {
	case forced == nil && possible:
		return []pattern.Radiation{doublet, single}, nil
	case forced == nil || !*forced:
		return []pattern.Radiation{single}, nil
	case possible:
		return []pattern.Radiation{doublet}, nil
	}
	return nil, fault.Input("a doublet needs the wavelength of an X-ray tube, and this one is %v; name the tube, as in CuKa", stated)
}

// chooseRadiation fits the same strong peaks with and without Kα₂. Where they are too broad to
// tell, what was stated stands: the choice then moves the cell by under 0.1%.
func chooseRadiation(t *trace.Trace, choices []pattern.Radiation, stated pattern.Radiation, o Options) *Model {
	const decisive = 25 // in χ²
	m := newModel(t, choices[0], o)
	m.addPeaks()
	rival := m.Clone()
	m.Refine(6)
	if len(choices) > 1 {
		resolved := m.resolvesDoublet()
		rival.Radiation = choices[1]
		if rival.Refine(6); stated.Ratio == 0 {
			m, rival = rival, m
		}
		if resolved && m.Cost()-rival.Cost() > decisive*numeric.Square(rival.NoiseExcess()) {
			m = rival
		}
	}
	m.dropEmpty()
	return m
}

// resolvesDoublet reports whether some strong peak is sharp enough that asymmetry cannot mimic Kα₂.
func (m *Model) resolvesDoublet() bool {
	const strong = 15 // standard uncertainties
	return slices.ContainsFunc(m.Components, func(c Component) bool {
		form := m.Shape.At(c.Centre, 0, m.Radiation)
		return c.Area > strong*m.isolatedSigma(&c) && form.Centres[1]-form.Centres[0] > 0.7*form.Width()
	})
}
