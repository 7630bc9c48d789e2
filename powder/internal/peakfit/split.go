package peakfit

import (
	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/powder/internal/numeric"
)

// splitBlends replaces a broad peak by two where that fits much better. A blend leaves little in
// the residual once its width has adapted, but its position is that of neither line.
func (m *Model) splitBlends() {
	const broad = 0.12 // in log width
	trial := m.Clone()
	trial.Components = nil
	halves := map[int]int{} // from a component to the first of its halves in the trial
	for k, c := range m.Components {
		if c.Broadening < broad {
			trial.Components = append(trial.Components, c)
			continue
		}
		halves[k] = len(trial.Components)
		form := m.Form(&c)
		for _, side := range []float64{-1, 1} {
			trial.Components = append(trial.Components, Component{Centre: c.Centre + side*0.3*form.Width(), Area: c.Area / 2})
		}
	}
	if len(halves) == 0 {
		return
	}
	trial.Refine(5)
	before, after := m.weightedResidual(), trial.weightedResidual()
	var kept []Component
	for k, c := range m.Components {
		form := m.Form(&c)
		low, high := numeric.IndexRange(m.X, form.Extent(1.5))
		first, split := halves[k]
		if split && m.muchBetter(before[low:high], after[low:high]) {
			kept = append(kept, trial.Components[first:first+2]...)
		} else {
			kept = append(kept, c)
		}
	}
	m.Components = kept
}

func (m *Model) muchBetter(before, after []float64) bool {
	worse, better := floats.Dot(before, before), floats.Dot(after, after)
	return better < 0.6*worse && worse-better > numeric.Square(m.Options.threshold())
}
