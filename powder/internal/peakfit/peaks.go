package peakfit

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/trace"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// Fit fits a part of the scan with free peaks, of which it finds at least one.
func Fit(scan pattern.Scan, span xrd.Interval, o Options) (*Model, error) {
	t, err := trace.New(scan, span, o.Exclude)
	if err != nil {
		return nil, err
	}
	noPeaks := fault.Input("no peak stands out of the noise between %.4g° and %.4g°; "+
		"check that this is the scan of a crystalline sample, or lower the peak threshold", t.X[0], t.X[len(t.X)-1])
	if t.Width = cmp.Or(o.Width, t.RoughWidth(o.threshold()/defaultThreshold)); t.Width == 0 {
		return nil, noPeaks
	}
	t.Prepare(o.Noise)
	choices, err := RadiationChoices(scan.Radiation, o.Doublet)
	if err != nil {
		return nil, err
	}
	if scan.Instrument.Neutron { // whose wavelength may be that of a tube
		choices = []pattern.Radiation{{Wavelength: scan.Radiation.Wavelength}}
	}
	m := chooseRadiation(t, choices, scan.Radiation, o)
	if m.grow(); len(m.Components) == 0 {
		return nil, noPeaks
	}
	return m, nil
}

// grow adds free peaks where the residual calls for them, until it calls for none.
func (m *Model) grow() {
	const maxRounds = 6
	for round := range maxRounds {
		m.Weigh(m.Residual(), m.Options.Noise)
		before := len(m.Components)
		if m.addPeaks() == 0 && round > 0 {
			break
		}
		m.Refine(4)
		if m.Prune(); len(m.Components) == before && round > 1 {
			break
		}
	}
	m.splitBlends()
	m.Refine(3)
	m.Prune()
	m.Refine(3)
	m.dropEmpty()
}

// addPeaks adds a free component at each significant maximum of the residual, and returns how many.
func (m *Model) addPeaks() int {
	const maxExcess = 3 // beyond it the scatter is unfitted peaks and not noise
	areas, scores := m.matchedFilter(m.Residual())
	threshold := m.Options.threshold()
	if m.Options.Noise == 0 {
		threshold *= min(maxExcess, trace.ExcessScatter(scores))
	}
	var added []Component
	for i, score := range scores {
		if score < threshold {
			continue
		}
		form := m.Shape.At(m.X[i], 0, m.Radiation)
		radius := max(1, m.Points(form.Extent(1).High-m.X[i]))
		if areas[i] == slices.Max(numeric.Around(areas, i, radius)) && !m.crowded(m.X[i], areas[i]) {
			added = append(added, Component{Centre: m.X[i], Area: areas[i]})
		}
	}
	m.Components = append(m.Components, added...)
	slices.SortStableFunc(m.Components, func(a, b Component) int { return cmp.Compare(a.Centre, b.Centre) })
	return len(added)
}

// crowded reports whether a peak here would only patch the shape of a stronger one.
func (m *Model) crowded(twoTheta, area float64) bool {
	const patchShare = 0.12
	here := m.Shape.At(twoTheta, 0, m.Radiation)
	for k := range m.Components {
		c := &m.Components[k]
		if c.Area <= area || math.Abs(c.Centre-twoTheta) > trace.MaxWidth+10*here.Width() {
			continue
		}
		form := m.Form(c)
		distance := math.Abs(form.Centres[0]-twoTheta) / form.Width()
		share := max(form.Value(twoTheta)/form.Heights[0], 1/(1+2*distance*distance))
		if distance < 0.35 || area < 2*patchShare*c.Area*share {
			return true
		}
	}
	return false
}

// matchedFilter fits a peak on a flat background at each point, and returns its area and z-score.
func (m *Model) matchedFilter(residual []float64) (areas, scores []float64) {
	const reuse = 64 // points over which the shape changes too little to matter
	areas, scores = make([]float64, len(m.X)), make([]float64, len(m.X))
	var kernel []float64
	var top int
	for i := 2; i < len(m.X)-2; i++ {
		if kernel == nil || i%reuse == 0 {
			kernel, top = m.kernel(m.X[i])
		}
		var sum, p, pp, r, pr float64
		for j := max(0, i-top); j < min(len(m.X), i-top+len(kernel)); j++ {
			w, v := numeric.Square(m.Weight[j]), kernel[j-i+top]
			sum, p, pp, r, pr = sum+w, p+w*v, pp+w*v*v, r+w*residual[j], pr+w*v*residual[j]
		}
		if information := pp - p*p/sum; information > 0 {
			areas[i] = (pr - p*r/sum) / information
			scores[i] = areas[i] * math.Sqrt(information)
		}
	}
	return areas, scores
}

// kernel samples a peak at the trace's step, and says which sample is its top.
func (m *Model) kernel(twoTheta float64) (values []float64, top int) {
	form := m.Shape.At(twoTheta, 0, m.Radiation)
	extent := form.Extent(2.5)
	top = m.Points(twoTheta - extent.Low)
	values = make([]float64, top+m.Points(extent.High-twoTheta)+1)
	for k := range values {
		values[k] = form.Value(twoTheta + float64(k-top)*m.Step)
	}
	return values, top
}

func (m *Model) dropEmpty() {
	m.Components = slices.DeleteFunc(m.Components, func(c Component) bool { return c.Area <= 0 })
}

// Prune drops the free components that the fit has emptied, or pushed onto another or to an edge.
func (m *Model) Prune() {
	const hysteresis = 0.8
	least := hysteresis * m.Options.threshold() * m.NoiseExcess()
	m.Components = slices.DeleteFunc(slices.Clone(m.Components), func(c Component) bool {
		return c.free() && (c.Area <= least*m.isolatedSigma(&c) || m.crowded(c.Centre, c.Area) || m.atEdge(c.Centre))
	})
}

// atEdge reports whether the points end within a width, where the tail of an unseen peak passes for a peak.
func (m *Model) atEdge(twoTheta float64) bool {
	width := max(m.Shape.Width(twoTheta), 2*m.Step)
	surroundings := xrd.Interval{Low: twoTheta - width, High: twoTheta + width}
	return surroundings.Low < m.X[0] || surroundings.High > m.X[len(m.X)-1] ||
		slices.ContainsFunc(m.Options.Exclude, func(e xrd.Interval) bool { return numeric.Overlap(e, surroundings) })
}

// isolatedSigma is the uncertainty that a component's area would have if all else were known.
func (m *Model) isolatedSigma(c *Component) float64 {
	form := m.Form(c)
	low, high := numeric.IndexRange(m.X, form.Extent(2))
	information := 0.0
	for i := low; i < high; i++ {
		information += numeric.Square(form.Value(m.X[i]) * m.Weight[i])
	}
	return 1 / math.Sqrt(information)
}
