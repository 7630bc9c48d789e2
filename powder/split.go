package powder

import (
	"gonum.org/v1/gonum/floats"
)

// splitBlends replaces a broad peak by two where that fits much better. A blend leaves little in
// the residual once its width has adapted, but its position is that of neither line.
func (m *model) splitBlends() {
	const broad = 0.12 // in log width
	trial := m.clone()
	trial.components = nil
	halves := map[int]int{} // from a component to the first of its halves in the trial
	for k, c := range m.components {
		if c.broadening < broad {
			trial.components = append(trial.components, c)
			continue
		}
		halves[k] = len(trial.components)
		form := m.form(&c)
		for _, side := range []float64{-1, 1} {
			trial.components = append(trial.components, component{centre: c.centre + side*0.3*form.width(), area: c.area / 2})
		}
	}
	if len(halves) == 0 {
		return
	}
	trial.refine(5)
	before, after := m.weightedResidual(), trial.weightedResidual()
	var kept []component
	for k, c := range m.components {
		form := m.form(&c)
		low, high := indexRange(m.x, form.extent(1.5))
		first, split := halves[k]
		if split && m.muchBetter(before[low:high], after[low:high]) {
			kept = append(kept, trial.components[first:first+2]...)
		} else {
			kept = append(kept, c)
		}
	}
	m.components = kept
}

func (m *model) muchBetter(before, after []float64) bool {
	worse, better := floats.Dot(before, before), floats.Dot(after, after)
	return better < 0.6*worse && worse-better > square(m.options.threshold())
}
