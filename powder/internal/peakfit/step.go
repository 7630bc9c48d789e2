package peakfit

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/powder/internal/leastsquares"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/profile"
	"github.com/comlmp/comlmp/powder/internal/trace"
)

// A linearSystem is a model linearized about its present state. Its unknowns are, in order: the
// areas, the background coefficients, a change of offset and of broadening for each flexible
// component, and the changes of the shape terms and of the lattice parameters.
type linearSystem struct {
	equations *leastsquares.NormalEquations
	flexible  []int
}

// A peak higher than flexibleHeight times the noise can tell its own position and width.
const flexibleHeight = 4

func (m *Model) linearize() linearSystem {
	var system linearSystem
	var areas, own []leastsquares.Column
	var samples profile.Samples
	shared := m.sharedColumns()
	for k := range m.Components {
		c := &m.Components[k]
		area, offset, broadening := m.componentColumns(c, shared, &samples)
		areas = append(areas, area)
		strong := c.Area/m.Shape.Width(c.Centre) > flexibleHeight*math.Sqrt(m.Variance[m.Nearest(c.Centre)])
		if c.free() || strong || c.Broadening != 0 {
			system.flexible = append(system.flexible, k)
			own = append(own, offset, broadening)
		}
	}
	columns := append(append(append(areas, m.backgroundColumns()...), own...), shared...)
	system.equations = leastsquares.NewNormalEquations(columns, floats.MulTo(make([]float64, len(m.Y)), m.Y, m.Weight))
	return system
}

// sharedColumns returns empty columns for the shape terms and the lattice parameters.
func (m *Model) sharedColumns() (columns []leastsquares.Column) {
	add := func(p leastsquares.Prior, value float64) {
		columns = append(columns, leastsquares.Column{Values: make([]float64, len(m.X)), Mean: p.Mean - value, Sigma: p.Sigma})
	}
	for k, p := range m.shapePrior {
		add(p, m.Shape.Terms[k])
	}
	for k, p := range m.LatticePrior {
		add(p, m.Lattice[k])
	}
	return columns
}

// componentColumns returns a component's own columns, and adds its part to the shared ones. The samples are scratch.
func (m *Model) componentColumns(c *Component, shared []leastsquares.Column, samples *profile.Samples) (area, offset, broadening leastsquares.Column) {
	form := m.Form(c)
	low, high := numeric.IndexRange(m.X, form.Extent(c.Reach))
	area = leastsquares.Column{Start: low, Values: make([]float64, high-low), Sigma: c.ceiling, Positive: true, AtZero: c.Area == 0}
	offset = leastsquares.Column{Start: low, Values: make([]float64, high-low), Mean: -c.offset, Sigma: m.offsetSigma(c)}
	broadening = leastsquares.Column{Start: low, Values: make([]float64, high-low), Mean: -c.Broadening, Sigma: m.broadeningSigma(c)}
	form.Sample(m.X[low:high], samples)
	samples.Weigh(m.Weight[low:high])
	if copy(area.Values, samples.Value); c.Area == 0 {
		return area, offset, broadening
	}
	floats.ScaleTo(offset.Values, c.Area, samples.Position)
	floats.ScaleTo(broadening.Values, c.Area, samples.LogWidth)
	for k, term := range m.Shape.Slopes(form.Centres[0], samples) {
		floats.AddScaled(shared[k].Values[low:high], c.Area*term.Factor, term.Samples)
	}
	for k, drift := range c.Drift {
		floats.AddScaled(shared[profile.ShapeTerms+k].Values[low:high], drift, offset.Values)
	}
	return area, offset, broadening
}

// FitAreas gives the components their first areas. A full step would not do: without areas, the
// data say nothing about the other parameters, and the priors would pull them away.
func (m *Model) FitAreas() {
	m.bound()
	for k, area := range m.linearize().equations.Solve()[:len(m.Components)] {
		m.Components[k].Area = area
	}
}

// advance moves part of the way to the solution, and no parameter further than linearity holds.
func (m *Model) advance(system linearSystem, solution []float64, length float64) {
	const maxChange = 0.4
	next := func() (v float64) {
		v, solution = solution[0], solution[1:]
		return v
	}
	change := func(limit float64) float64 { return length * numeric.Clamp(next(), -limit, limit) }
	for k := range m.Components {
		m.Components[k].Area += length * (next() - m.Components[k].Area)
	}
	for k, v := range m.Background.Coefficients {
		m.Background.Coefficients[k] += length * (next() - v)
	}
	for _, k := range system.flexible {
		c := &m.Components[k]
		if move := change(maxChange * m.Shape.Width(c.Centre)); c.free() {
			c.Centre = numeric.Clamp(c.Centre+move, m.X[0]/2, 179)
		} else {
			c.offset += move
		}
		c.Broadening = numeric.Clamp(c.Broadening+change(maxChange), -0.7, 1.5)
	}
	terms := &m.Shape.Terms
	for k := range terms {
		terms[k] += change(maxChange)
	}
	terms[profile.Lorentzian] = numeric.Clamp(terms[profile.Lorentzian], 0, 1)
	if m.Options.Width == 0 {
		terms[profile.LogWidth] = numeric.Clamp(terms[profile.LogWidth], math.Log(m.Step), math.Log(2*trace.MaxWidth))
	}
	for k := range m.Lattice {
		m.Lattice[k] += length * next()
	}
}
