// Package peakfit finds the peaks of a scan, and fits them with free areas.
package peakfit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/powder/internal/leastsquares"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/profile"
	"github.com/comlmp/comlmp/powder/internal/trace"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// A Component is one peak of a model.
type Component struct {
	Centre, Area float64
	// offset and broadening let a strong peak differ a little from what the cell and the shape say,
	// so that its misfit does not end up in its neighbours.
	offset, Broadening float64
	// Drift is the derivative of the position by the model's lattice parameters. It is nil for a
	// peak that is free to move.
	Drift []float64
	// Reach is how many widths of the tails count, and ceiling bounds the area where neighbours leave it open.
	Reach, ceiling float64
}

func (c *Component) free() bool { return c.Drift == nil }

// A Model is a background and peaks, fitted to a trace by restrained Gauss-Newton steps.
type Model struct {
	*trace.Trace
	Options    Options
	Radiation  pattern.Radiation
	Background profile.Background
	Components []Component
	basis      profile.SplineBasis // of the background

	Shape        profile.Shape
	shapePrior   [profile.ShapeTerms]leastsquares.Prior
	Lattice      []float64 // changes of the cell and the shifts
	LatticePrior []leastsquares.Prior
}

// Standard deviations of one peak from the rest: of its position in widths, and of its log width.
const (
	offsetSigma     = 0.04
	broadeningSigma = 0.1
	// The restraint on a width is Student-like, since platelets and faults make a few peaks much broader.
	broadeningTails = 4
)

func newModel(t *trace.Trace, radiation pattern.Radiation, o Options) *Model {
	m := &Model{Trace: t, Options: o, Radiation: radiation, Background: newBackground(t, o), Shape: profile.Shape{Span: t.Span()}}
	m.basis = m.Background.At(t.X)
	m.shapePrior = [profile.ShapeTerms]leastsquares.Prior{
		profile.LogWidth: {Mean: math.Log(t.Width), Sigma: 1}, profile.LogWidthSlope: {Mean: 0.2, Sigma: 0.2}, profile.LogWidthCurvature: {Mean: 0, Sigma: 0.1},
		profile.Lorentzian: {Mean: 0.5, Sigma: 0.3}, profile.LorentzianSlope: {Mean: 0, Sigma: 0.1}, profile.LorentzianSkew: {Mean: 0, Sigma: 0.1},
		profile.Asymmetry: {Mean: 0, Sigma: 0.05}, profile.AxialAsymmetry: {Mean: 0, Sigma: 0.15},
	}
	if o.Width > 0 {
		copy(m.shapePrior[profile.LogWidth:], []leastsquares.Prior{{Mean: math.Log(o.Width), Sigma: leastsquares.Fixed}, {Mean: 0, Sigma: leastsquares.Fixed}, {Mean: 0, Sigma: leastsquares.Fixed}})
	}
	if o.Lorentzian != nil {
		copy(m.shapePrior[profile.Lorentzian:], []leastsquares.Prior{{Mean: *o.Lorentzian, Sigma: leastsquares.Fixed}, {Mean: 0, Sigma: leastsquares.Fixed}, {Mean: 0, Sigma: leastsquares.Fixed}})
	}
	for k, p := range m.shapePrior {
		m.Shape.Terms[k] = p.Mean
	}
	return m
}

// Clone returns a copy that shares only the trace.
func (m *Model) Clone() *Model {
	c := *m
	c.Components, c.Lattice = slices.Clone(m.Components), slices.Clone(m.Lattice)
	c.Background.Coefficients = slices.Clone(m.Background.Coefficients)
	return &c
}

func (m *Model) position(c *Component) float64 {
	if c.free() {
		return c.Centre
	}
	return c.Centre + c.offset + floats.Dot(c.Drift, m.Lattice)
}

// Form returns a component's peak, of unit area.
func (m *Model) Form(c *Component) profile.Form {
	return m.Shape.At(m.position(c), c.Broadening, m.Radiation)
}

func (m *Model) offsetSigma(c *Component) float64 {
	if c.free() {
		return m.Shape.Width(c.Centre) / 2 // only damps the step
	}
	return offsetSigma * m.Shape.Width(c.Centre)
}

// broadeningSigma is the Gaussian that matches the restraint at the component's present broadening.
func (m *Model) broadeningSigma(c *Component) float64 {
	if m.Options.Width > 0 {
		return leastsquares.Fixed
	}
	return math.Sqrt(numeric.Square(broadeningSigma) + numeric.Square(c.Broadening)/broadeningTails)
}

// signal returns the sum of the peaks at each point.
func (m *Model) signal() []float64 {
	y := make([]float64, len(m.X))
	for k := range m.Components {
		if c := &m.Components[k]; c.Area > 0 {
			form := m.Form(c)
			form.Add(m.X, y, c.Area, c.Reach)
		}
	}
	return y
}

// Residual returns what the model leaves of each point.
func (m *Model) Residual() []float64 {
	r := floats.SubTo(make([]float64, len(m.Y)), m.Y, m.signal())
	floats.Sub(r, m.basis.Curve(m.Background.Coefficients))
	return r
}

func (m *Model) weightedResidual() []float64 {
	r := m.Residual()
	floats.Mul(r, m.Weight)
	return r
}

// Cost is χ² with the restraints on the nonlinear parameters.
func (m *Model) Cost() float64 {
	r := m.weightedResidual()
	cost := floats.Dot(r, r)
	for k, p := range m.shapePrior {
		cost += p.Penalty(m.Shape.Terms[k])
	}
	for k, p := range m.LatticePrior {
		cost += p.Penalty(m.Lattice[k])
	}
	for k := range m.Components {
		c := &m.Components[k]
		cost += numeric.Square(c.offset/m.offsetSigma(c)) + broadeningTails*math.Log1p(numeric.Square(c.Broadening/broadeningSigma)/broadeningTails)
	}
	return cost
}

// bound sets each component's reach and ceiling from the height of the trace there.
func (m *Model) bound() {
	const minReach, maxReach = 3, 40
	for k := range m.Components {
		c := &m.Components[k]
		form, i := m.Form(c), m.Nearest(m.position(c))
		height := max(0, slices.Max(numeric.Around(m.Y, i, m.Points(form.Width()/2)))-m.Baseline[i])
		noise := math.Sqrt(m.Variance[i])
		c.ceiling = 3 * (height + 3*noise) / form.Heights[0]
		quiet := math.Sqrt(m.Variance[m.Nearest(form.Centres[0]-10*form.Width())])
		// A Lorentzian tail has fallen to a tenth of the noise here.
		c.Reach = numeric.Clamp(math.Sqrt(2.5*m.Shape.Lorentzian(c.Centre)*c.Area/form.Breadth/min(noise, quiet)), minReach, maxReach)
	}
}

// Refine takes steps until the cost stops falling.
func (m *Model) Refine(maxSteps int) {
	for range maxSteps {
		m.bound()
		before := m.Cost()
		system := m.linearize()
		solution := system.equations.Solve()
		after := math.Inf(1)
		for length := 1.0; !(after < before); length /= 3 {
			if length < 0.1 {
				return
			}
			trial := m.Clone()
			trial.advance(system, solution, length)
			if after = trial.Cost(); after < before {
				*m = *trial
			}
		}
		if before-after < 2e-3*after {
			return
		}
	}
}

// NoiseExcess returns the factor by which the residual, averaged over a peak, exceeds the weights' promise.
func (m *Model) NoiseExcess() float64 {
	if m.Options.Noise > 0 {
		return 1
	}
	radius := m.Points(m.Width)
	scores := numeric.Smoothed(m.weightedResidual(), radius)
	floats.Scale(math.Sqrt(float64(2*radius+1)), scores)
	return trace.ExcessScatter(scores)
}
