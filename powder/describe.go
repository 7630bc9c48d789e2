package powder

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/comlmp/comlmp/xrd/pattern"
)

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

// reduction returns the whole-pattern fit in the form that is stored.
func (p *pawley) reduction(peaks []Peak, stated pattern.Radiation) Reduction {
	errors := p.uncertainty()
	r := Reduction{Peaks: p.describe(p.indexed(peaks, errors), stated), Shift: p.Shift, Cell: p.cell}
	groups := p.groups(errors)
	r.Observation = p.observation(groups, p.limits(groups), r.Omitted)
	var explained, stray float64
	for _, g := range groups {
		if !g.InNoise {
			explained += g.Intensity
		}
	}
	r.markBeta()
	for _, peak := range r.Strays() {
		if !peak.Beta {
			stray += peak.Intensity
		}
	}
	if stray > 0 {
		r.Unexplained = rounded(stray/(stray+explained), 3)
	}
	r.Rwp = rounded(p.rwp(p.residual()), 3)
	return r
}
