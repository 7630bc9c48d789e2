package powder

import (
	"math"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/pawley"
	"github.com/comlmp/comlmp/powder/internal/peakfit"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// describe returns the model in the form that is stored.
func describe(m *peakfit.Model, peaks []peakfit.Peak, stated pattern.Radiation) Peaks {
	p := Peaks{
		Radiation: m.Radiation, Shape: Shape(m.Shape), Background: Background(m.Clone().Background),
		Noise:  numeric.Rounded(m.NoiseExcess()*math.Sqrt(numeric.Median(m.Variance)*float64(m.Binned)), 3),
		Fitted: m.Span(), Omitted: numeric.Merged(append(m.Gaps(), m.Options.Exclude...)),
	}
	for _, peak := range peaks {
		p.List = append(p.List, Peak(peak))
	}
	for k := range m.Components {
		c := &m.Components[k]
		p.fit = append(p.fit, drawnPeak{m.Form(c), c.Area, c.Reach})
	}
	for k, v := range p.Shape.Terms {
		p.Shape.Terms[k] = scalar.Round(v, 5)
	}
	for k, v := range p.Background.Coefficients {
		p.Background.Coefficients[k] = numeric.Rounded(v, 6)
	}
	if m.Options.Doublet == nil {
		p.Warnings = radiationWarnings(stated, m.Radiation)
	}
	return p
}

// reduction returns the whole-pattern fit in the form that is stored.
func reduction(p *pawley.Fit, peaks []peakfit.Peak, stated pattern.Radiation) Reduction {
	errors := p.Uncertainty()
	r := Reduction{Peaks: describe(p.Model, p.Indexed(peaks, errors), stated), Shift: Shift(p.Shift), Cell: p.Cell}
	groups := p.Groups(errors)
	r.Observation = p.Observation(groups, p.Limits(groups), r.Omitted)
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
		r.Unexplained = numeric.Rounded(stray/(stray+explained), 3)
	}
	r.Rwp = numeric.Rounded(p.Rwp(p.Residual()), 3)
	return r
}
