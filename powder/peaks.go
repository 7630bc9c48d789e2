package powder

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// FindPeaks finds the background, the noise, the peak shape and the peaks of a scan. Without a
// wavelength it cannot pair Kα₂ with Kα₁, and lists both where they are resolved.
func FindPeaks(scan pattern.Scan, o Options) (Peaks, error) {
	if err := o.validate(); err != nil {
		return Peaks{}, err
	}
	span := xrd.Interval{High: 180}
	if o.hasRange() {
		span = o.Range
	}
	m, err := fitPeaks(scan, span, o)
	if err != nil {
		return Peaks{}, err
	}
	return m.describe(m.peaks(), scan.Radiation), nil
}

// fitPeaks fits a part of the scan with free peaks, of which it finds at least one.
func fitPeaks(scan pattern.Scan, span xrd.Interval, o Options) (*model, error) {
	t, err := newTrace(scan, span, o.Exclude)
	if err != nil {
		return nil, err
	}
	noPeaks := fault.Input("no peak stands out of the noise between %.4g° and %.4g°; "+
		"check that this is the scan of a crystalline sample, or lower the peak threshold", t.x[0], t.x[len(t.x)-1])
	if t.width = cmp.Or(o.Width, t.roughWidth(o.threshold())); t.width == 0 {
		return nil, noPeaks
	}
	t.prepare(o)
	choices, err := radiationChoices(scan.Radiation, o.Doublet)
	if err != nil {
		return nil, err
	}
	m := chooseRadiation(t, choices, scan.Radiation, o)
	if m.grow(); len(m.components) == 0 {
		return nil, noPeaks
	}
	return m, nil
}

// grow adds free peaks where the residual calls for them, until it calls for none.
func (m *model) grow() {
	const maxRounds = 6
	for round := range maxRounds {
		m.weigh(m.residual(), m.options)
		before := len(m.components)
		if m.addPeaks() == 0 && round > 0 {
			break
		}
		m.refine(4)
		if m.prune(); len(m.components) == before && round > 1 {
			break
		}
	}
	m.splitBlends()
	m.refine(3)
	m.prune()
	m.refine(3)
	m.dropEmpty()
}

// addPeaks adds a free component at each significant maximum of the residual, and returns how many.
func (m *model) addPeaks() int {
	const maxExcess = 3 // beyond it the scatter is unfitted peaks and not noise
	areas, scores := m.matchedFilter(m.residual())
	threshold := m.options.threshold()
	if m.options.Noise == 0 {
		threshold *= min(maxExcess, excessScatter(scores))
	}
	var added []component
	for i, score := range scores {
		if score < threshold {
			continue
		}
		form := m.shape.at(m.x[i], 0, m.radiation)
		radius := max(1, m.points(form.extent(1).High-m.x[i]))
		if areas[i] == slices.Max(around(areas, i, radius)) && !m.crowded(m.x[i], areas[i]) {
			added = append(added, component{centre: m.x[i], area: areas[i]})
		}
	}
	m.components = append(m.components, added...)
	slices.SortStableFunc(m.components, func(a, b component) int { return cmp.Compare(a.centre, b.centre) })
	return len(added)
}

// crowded reports whether a peak here would only patch the shape of a stronger one.
func (m *model) crowded(twoTheta, area float64) bool {
	const patchShare = 0.12
	here := m.shape.at(twoTheta, 0, m.radiation)
	for k := range m.components {
		c := &m.components[k]
		if c.area <= area || math.Abs(c.centre-twoTheta) > maxWidth+10*here.width() {
			continue
		}
		form := m.form(c)
		distance := math.Abs(form.centres[0]-twoTheta) / form.width()
		share := max(form.value(twoTheta)/form.heights[0], 1/(1+2*distance*distance))
		if distance < 0.35 || area < 2*patchShare*c.area*share {
			return true
		}
	}
	return false
}

// matchedFilter fits a peak on a flat background at each point, and returns its area and z-score.
func (m *model) matchedFilter(residual []float64) (areas, scores []float64) {
	const reuse = 64 // points over which the shape changes too little to matter
	areas, scores = make([]float64, len(m.x)), make([]float64, len(m.x))
	var kernel []float64
	var top int
	for i := 2; i < len(m.x)-2; i++ {
		if kernel == nil || i%reuse == 0 {
			kernel, top = m.kernel(m.x[i])
		}
		var sum, p, pp, r, pr float64
		for j := max(0, i-top); j < min(len(m.x), i-top+len(kernel)); j++ {
			w, v := square(m.weight[j]), kernel[j-i+top]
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
func (m *model) kernel(twoTheta float64) (values []float64, top int) {
	form := m.shape.at(twoTheta, 0, m.radiation)
	extent := form.extent(2.5)
	top = m.points(twoTheta - extent.Low)
	values = make([]float64, top+m.points(extent.High-twoTheta)+1)
	for k := range values {
		values[k] = form.value(twoTheta + float64(k-top)*m.step)
	}
	return values, top
}

func (m *model) dropEmpty() {
	m.components = slices.DeleteFunc(m.components, func(c component) bool { return c.area <= 0 })
}

// prune drops the free components that the fit has emptied, or pushed onto another or to an edge.
func (m *model) prune() {
	const hysteresis = 0.8
	least := hysteresis * m.options.threshold() * m.noiseExcess()
	m.components = slices.DeleteFunc(slices.Clone(m.components), func(c component) bool {
		return c.free() && (c.area <= least*m.isolatedSigma(&c) || m.crowded(c.centre, c.area) || m.atEdge(c.centre))
	})
}

// atEdge reports whether the points end within a width, where the tail of an unseen peak passes for a peak.
func (m *model) atEdge(twoTheta float64) bool {
	width := max(m.shape.Width(twoTheta), 2*m.step)
	surroundings := xrd.Interval{Low: twoTheta - width, High: twoTheta + width}
	return surroundings.Low < m.x[0] || surroundings.High > m.x[len(m.x)-1] ||
		slices.ContainsFunc(m.options.Exclude, func(e xrd.Interval) bool { return overlap(e, surroundings) })
}

// isolatedSigma is the uncertainty that a component's area would have if all else were known.
func (m *model) isolatedSigma(c *component) float64 {
	form := m.form(c)
	low, high := indexRange(m.x, form.extent(2))
	information := 0.0
	for i := low; i < high; i++ {
		information += square(form.value(m.x[i]) * m.weight[i])
	}
	return 1 / math.Sqrt(information)
}
