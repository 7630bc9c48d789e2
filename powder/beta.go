package powder

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// markBeta marks the unexplained peaks that lie where Kβ would put a much stronger one. Unless the
// strongest peak has such an image, those of the others are coincidences.
func (r *Reduction) markBeta() {
	beta := betaWavelength(r.Radiation)
	isImage := func(p, parent Peak) bool {
		image := r.Observed(numeric.BraggAngle(beta, r.Spacing(r.Ideal(parent.TwoTheta))))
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
