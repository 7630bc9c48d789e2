package reduce

import (
	"slices"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// radiationChoices lists what the scan may have been measured with, the doublet first.
func radiationChoices(stated pattern.Radiation, forced *bool) ([]pattern.Radiation, error) {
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

// chooseRadiation fits the same strong peaks with and without Kα₂. Where the peaks are too broad
// to tell, the doublet stands: most tubes have it, and it moves the cell by under 0.1%.
func chooseRadiation(t *trace, choices []pattern.Radiation, o Options) *model {
	m := newModel(t, choices[0], o)
	m.addPeaks()
	rival := m.clone()
	m.refine(6)
	if len(choices) > 1 {
		const decisive = 25 // in χ²
		rival.radiation = choices[1]
		rival.refine(6)
		if m.cost()-rival.cost() > decisive*square(rival.noiseExcess(rival.residual())) {
			m = rival
		}
	}
	m.components = slices.DeleteFunc(m.components, func(c component) bool { return c.area == 0 })
	return m
}

func radiationWarnings(stated, found pattern.Radiation) []string {
	if stated.Ratio > 0 && found.Ratio == 0 {
		return []string{"the peaks show no Kα₂, so they are fitted as single lines"}
	}
	return nil
}
