package powder

import (
	"math"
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

// chooseRadiation fits the same strong peaks with and without Kα₂. Where they are too broad to
// tell, what was stated stands: the choice then moves the cell by under 0.1%.
func chooseRadiation(t *trace, choices []pattern.Radiation, stated pattern.Radiation, o Options) *model {
	const decisive = 25 // in χ²
	m := newModel(t, choices[0], o)
	m.addPeaks()
	rival := m.clone()
	m.refine(6)
	if len(choices) > 1 {
		resolved := m.resolvesDoublet()
		rival.radiation = choices[1]
		if rival.refine(6); stated.Ratio == 0 {
			m, rival = rival, m
		}
		if resolved && m.cost()-rival.cost() > decisive*square(rival.noiseExcess()) {
			m = rival
		}
	}
	m.dropEmpty()
	return m
}

// resolvesDoublet reports whether some strong peak is sharp enough that asymmetry cannot mimic Kα₂.
func (m *model) resolvesDoublet() bool {
	const strong = 15 // standard uncertainties
	return slices.ContainsFunc(m.components, func(c component) bool {
		form := m.shape.at(c.centre, 0, m.radiation)
		return c.area > strong*m.isolatedSigma(&c) && form.centres[1]-form.centres[0] > 0.7*form.width()
	})
}

// markBeta marks the unexplained peaks that lie where Kβ would put a much stronger one. Unless the
// strongest peak has such an image, those of the others are coincidences.
func (r *Reduction) markBeta() {
	beta := betaWavelength(r.Radiation)
	isImage := func(p, parent Peak) bool {
		image := r.Observed(braggAngle(beta, r.Spacing(r.Ideal(parent.TwoTheta))))
		return p.HKL == nil && parent.HKL != nil && parent.Intensity > 3*p.Intensity && math.Abs(image-p.TwoTheta) < 0.6*p.Width
	}
	if beta == 0 || len(r.List) == 0 {
		return
	}
	top := slices.MaxFunc(r.List, byIntensity)
	if !slices.ContainsFunc(r.List, func(p Peak) bool { return isImage(p, top) }) {
		return
	}
	for k, p := range r.List {
		r.List[k].Beta = slices.ContainsFunc(r.List, func(parent Peak) bool { return isImage(p, parent) })
	}
}

// betaWavelength returns 0 for a source that is no known tube.
func betaWavelength(r pattern.Radiation) float64 {
	tube, _ := r.Doublet()
	for _, anode := range []string{"Cu", "Mo", "Co", "Cr", "Fe", "Ag"} {
		alpha, _ := pattern.ParseRadiation(anode) // the names are known
		if beta, _ := pattern.ParseRadiation(anode + "Kb"); alpha == tube {
			return beta.Wavelength
		}
	}
	return 0
}

func radiationWarnings(stated, found pattern.Radiation) []string {
	if stated.Ratio > 0 && found.Ratio == 0 {
		return []string{"the peaks show no Kα₂, so they are fitted as single lines"}
	}
	return nil
}
