package powder

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A linearSystem is a model linearized about its present state. Its unknowns are, in order: the
// areas, the background coefficients, a change of offset and of broadening for each flexible
// component, and the changes of the shape terms and of the lattice parameters.
type linearSystem struct {
	equations *normalEquations
	flexible  []int
}

// A peak higher than flexibleHeight times the noise can tell its own position and width.
const flexibleHeight = 4

func (m *model) linearize() linearSystem {
	var system linearSystem
	var areas, own []column
	shared := m.sharedColumns()
	for k := range m.components {
		c := &m.components[k]
		area, offset, broadening := m.componentColumns(c, shared)
		areas = append(areas, area)
		strong := c.area/m.shape.Width(c.centre) > flexibleHeight*math.Sqrt(m.variance[m.nearest(c.centre)])
		if c.free() || strong || c.broadening != 0 {
			system.flexible = append(system.flexible, k)
			own = append(own, offset, broadening)
		}
	}
	columns := append(append(append(areas, m.background.columns(m.trace)...), own...), shared...)
	system.equations = newNormalEquations(columns, floats.MulTo(make([]float64, len(m.y)), m.y, m.weight))
	return system
}

// sharedColumns returns empty columns for the shape terms and the lattice parameters.
func (m *model) sharedColumns() (columns []column) {
	add := func(p prior, value float64) {
		columns = append(columns, column{values: make([]float64, len(m.x)), mean: p.mean - value, sigma: p.sigma})
	}
	for k, p := range m.shapePrior {
		add(p, m.shape.Terms[k])
	}
	for k, p := range m.latticePrior {
		add(p, m.lattice[k])
	}
	return columns
}

// componentColumns returns a component's own columns, and adds its part to the shared ones.
func (m *model) componentColumns(c *component, shared []column) (area, offset, broadening column) {
	form := m.form(c)
	low, high := indexRange(m.x, form.extent(c.reach))
	area = column{start: low, values: make([]float64, high-low), sigma: c.ceiling, positive: true, atZero: c.area == 0}
	offset = column{start: low, values: make([]float64, high-low), mean: -c.offset, sigma: m.offsetSigma(c)}
	broadening = column{start: low, values: make([]float64, high-low), mean: -c.broadening, sigma: m.broadeningSigma(c)}
	t, axial := m.shape.variables(form.centres[0])
	for i := low; i < high; i++ {
		s, scale := form.slopes(m.x[i]), c.area*m.weight[i]
		area.values[i-low] = s.value * m.weight[i]
		if scale == 0 {
			continue
		}
		terms := s.terms(t, axial)
		offset.values[i-low], broadening.values[i-low] = scale*s.position, scale*terms[logWidth]
		for k, slope := range terms {
			shared[k].values[i] += scale * slope
		}
	}
	for k, drift := range c.drift {
		floats.AddScaled(shared[shapeTerms+k].values[low:high], drift, offset.values)
	}
	return area, offset, broadening
}

// fitAreas gives the components their first areas. A full step would not do: without areas, the
// data say nothing about the other parameters, and the priors would pull them away.
func (m *model) fitAreas() {
	m.bound()
	for k, area := range m.linearize().equations.solve()[:len(m.components)] {
		m.components[k].area = area
	}
}

// advance moves part of the way to the solution, and no parameter further than linearity holds.
func (m *model) advance(system linearSystem, solution []float64, length float64) {
	const maxChange = 0.4
	next := func() (v float64) {
		v, solution = solution[0], solution[1:]
		return v
	}
	change := func(limit float64) float64 { return length * clamp(next(), -limit, limit) }
	for k := range m.components {
		m.components[k].area += length * (next() - m.components[k].area)
	}
	for k, v := range m.background.Coefficients {
		m.background.Coefficients[k] += length * (next() - v)
	}
	for _, k := range system.flexible {
		c := &m.components[k]
		if move := change(maxChange * m.shape.Width(c.centre)); c.free() {
			c.centre = clamp(c.centre+move, m.x[0]/2, 179)
		} else {
			c.offset += move
		}
		c.broadening = clamp(c.broadening+change(maxChange), -0.7, 1.5)
	}
	terms := &m.shape.Terms
	for k := range terms {
		terms[k] += change(maxChange)
	}
	terms[lorentzian] = clamp(terms[lorentzian], 0, 1)
	if m.options.Width == 0 {
		terms[logWidth] = clamp(terms[logWidth], math.Log(m.step), math.Log(2*maxWidth))
	}
	for k := range m.lattice {
		m.lattice[k] += length * next()
	}
}
