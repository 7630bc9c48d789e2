package powder

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/xrd/pattern"
)

// A component is one peak of a model.
type component struct {
	centre, area float64
	// offset and broadening let a strong peak differ a little from what the cell and the shape say,
	// so that its misfit does not end up in its neighbours.
	offset, broadening float64
	// drift is the derivative of the position by the model's lattice parameters. It is nil for a
	// peak that is free to move.
	drift []float64
	// reach is how many widths of the tails count, and ceiling bounds the area where neighbours leave it open.
	reach, ceiling float64
}

func (c *component) free() bool { return c.drift == nil }

// A model is a background and peaks, fitted to a trace by restrained Gauss-Newton steps.
type model struct {
	*trace
	options    Options
	radiation  pattern.Radiation
	background Background
	components []component

	shape        Shape
	shapePrior   [shapeTerms]prior
	lattice      []float64 // changes of the cell and the shifts
	latticePrior []prior
}

// A prior is a Gaussian restraint.
type prior struct{ mean, sigma float64 }

func (p prior) penalty(v float64) float64 { return square((v - p.mean) / p.sigma) }

// fixed is the sigma of a parameter that must not move.
const fixed = 1e-9

// Standard deviations of one peak from the rest: of its position in widths, and of its log width.
const (
	offsetSigma     = 0.04
	broadeningSigma = 0.1
	// The restraint on a width is Student-like, since platelets and faults make a few peaks much broader.
	broadeningTails = 4
)

func newModel(t *trace, radiation pattern.Radiation, o Options) *model {
	m := &model{trace: t, options: o, radiation: radiation, background: newBackground(t, o), shape: Shape{Span: t.span()}}
	m.shapePrior = [shapeTerms]prior{
		logWidth: {math.Log(t.width), 1}, logWidthSlope: {0.2, 0.2}, logWidthCurvature: {0, 0.1},
		lorentzian: {0.5, 0.3}, lorentzianSlope: {0, 0.1}, lorentzianSkew: {0, 0.1},
		asymmetry: {0, 0.05}, axialAsymmetry: {0, 0.15},
	}
	if o.Width > 0 {
		copy(m.shapePrior[logWidth:], []prior{{math.Log(o.Width), fixed}, {0, fixed}, {0, fixed}})
	}
	if o.Lorentzian != nil {
		copy(m.shapePrior[lorentzian:], []prior{{*o.Lorentzian, fixed}, {0, fixed}, {0, fixed}})
	}
	for k, p := range m.shapePrior {
		m.shape.Terms[k] = p.mean
	}
	return m
}

func (m *model) clone() *model {
	c := *m
	c.components, c.lattice = slices.Clone(m.components), slices.Clone(m.lattice)
	c.background.Coefficients = slices.Clone(m.background.Coefficients)
	return &c
}

func (m *model) position(c *component) float64 {
	if c.free() {
		return c.centre
	}
	return c.centre + c.offset + floats.Dot(c.drift, m.lattice)
}

func (m *model) form(c *component) peakForm {
	return m.shape.at(m.position(c), c.broadening, m.radiation)
}

func (m *model) offsetSigma(c *component) float64 {
	if c.free() {
		return m.shape.Width(c.centre) / 2 // only damps the step
	}
	return offsetSigma * m.shape.Width(c.centre)
}

// broadeningSigma is the Gaussian that matches the restraint at the component's present broadening.
func (m *model) broadeningSigma(c *component) float64 {
	if m.options.Width > 0 {
		return fixed
	}
	return math.Sqrt(square(broadeningSigma) + square(c.broadening)/broadeningTails)
}

// signal returns the sum of the peaks at each point.
func (m *model) signal() []float64 {
	y := make([]float64, len(m.x))
	for k := range m.components {
		if c := &m.components[k]; c.area > 0 {
			form := m.form(c)
			form.add(m.x, y, c.area, c.reach)
		}
	}
	return y
}

func (m *model) residual() []float64 {
	r := floats.SubTo(make([]float64, len(m.y)), m.y, m.signal())
	floats.Sub(r, m.background.Curve(m.x))
	return r
}

func (m *model) weightedResidual() []float64 {
	r := m.residual()
	floats.Mul(r, m.weight)
	return r
}

// cost is χ² with the restraints on the nonlinear parameters.
func (m *model) cost() float64 {
	r := m.weightedResidual()
	cost := floats.Dot(r, r)
	for k, p := range m.shapePrior {
		cost += p.penalty(m.shape.Terms[k])
	}
	for k, p := range m.latticePrior {
		cost += p.penalty(m.lattice[k])
	}
	for k := range m.components {
		c := &m.components[k]
		cost += square(c.offset/m.offsetSigma(c)) + broadeningTails*math.Log1p(square(c.broadening/broadeningSigma)/broadeningTails)
	}
	return cost
}

// bound sets each component's reach and ceiling from the height of the trace there.
func (m *model) bound() {
	const minReach, maxReach = 3, 40
	for k := range m.components {
		c := &m.components[k]
		form, i := m.form(c), m.nearest(m.position(c))
		height := max(0, slices.Max(around(m.y, i, m.points(form.width()/2)))-m.baseline[i])
		noise := math.Sqrt(m.variance[i])
		c.ceiling = 3 * (height + 3*noise) / form.heights[0]
		quiet := math.Sqrt(m.variance[m.nearest(form.centres[0]-10*form.width())])
		// A Lorentzian tail has fallen to a tenth of the noise here.
		c.reach = clamp(math.Sqrt(2.5*m.shape.Lorentzian(c.centre)*c.area/form.breadth/min(noise, quiet)), minReach, maxReach)
	}
}

// refine takes steps until the cost stops falling.
func (m *model) refine(maxSteps int) {
	for range maxSteps {
		m.bound()
		before := m.cost()
		system := m.linearize()
		solution := system.equations.solve()
		after := math.Inf(1)
		for length := 1.0; !(after < before); length /= 3 {
			if length < 0.1 {
				return
			}
			trial := m.clone()
			trial.advance(system, solution, length)
			if after = trial.cost(); after < before {
				*m = *trial
			}
		}
		if before-after < 2e-3*after {
			return
		}
	}
}

// noiseExcess returns the factor by which the residual, averaged over a peak, exceeds the weights' promise.
func (m *model) noiseExcess() float64 {
	if m.options.Noise > 0 {
		return 1
	}
	radius := m.points(m.width)
	scores := smoothed(m.weightedResidual(), radius)
	floats.Scale(math.Sqrt(float64(2*radius+1)), scores)
	return excessScatter(scores)
}
