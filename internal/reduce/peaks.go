package reduce

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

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

// prune drops the free components that the fit has emptied or pushed onto another.
func (m *model) prune() {
	excess := m.noiseExcess()
	var kept []component
	for _, c := range m.components {
		rivals := m.crowded(c.centre, c.area)
		if !c.free() || !rivals && m.span().Contains(c.centre) && c.area > 0.8*m.options.threshold()*excess*m.isolatedSigma(&c) {
			kept = append(kept, c)
		}
	}
	m.components = kept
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

// peaks lists the components.
func (m *model) peaks() []Peak {
	errors := m.uncertainty()
	peaks := make([]Peak, len(m.components))
	for k := range m.components {
		peaks[k] = m.peak(&m.components[k], errors.statistical(run{k, k + 1}))
	}
	slices.SortStableFunc(peaks, byAngle)
	return peaks
}

func (m *model) peak(c *component, sigma float64) Peak {
	form := m.form(c)
	return Peak{TwoTheta: rounded(form.centres[0], 6), Width: rounded(form.width(), 3), Intensity: rounded(c.area, 4), Sigma: rounded(sigma, 2)}
}

func byAngle(a, b Peak) int { return cmp.Compare(a.TwoTheta, b.TwoTheta) }

// describe returns the model in the form that is stored.
func (m *model) describe(peaks []Peak, stated pattern.Radiation) Peaks {
	p := Peaks{
		Radiation: m.radiation, Shape: m.shape, Background: m.clone().background,
		Noise:  rounded(m.noiseExcess()*math.Sqrt(median(m.variance)*float64(m.binned)), 3),
		Fitted: m.span(), Omitted: merged(append(m.gaps(), m.options.Exclude...)), List: peaks,
	}
	for k := range m.components {
		c := &m.components[k]
		p.fit = append(p.fit, drawnPeak{m.form(c), c.area, c.reach})
	}
	for k, v := range p.Shape.Terms {
		p.Shape.Terms[k] = scalar.Round(v, 5)
	}
	for k, v := range p.Background.Coefficients {
		p.Background.Coefficients[k] = rounded(v, 6)
	}
	if m.options.Doublet == nil {
		p.Warnings = radiationWarnings(stated, m.radiation)
	}
	return p
}
