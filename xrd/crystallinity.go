package xrd

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
)

// Crystallinity is the cost function
//
//	D = 1 − (intensity calculated in the observed windows) / (intensity calculated in the range)
//
// of Adachi et al., "Search for Common Minima in Joint Optimization of Multiple Cost Functions".
// It uses peak positions alone. Each reflection is a sharp line of intensity |F|² times the
// Lorentz-polarization factor. Reflections in an excluded interval or in a window that is in the
// noise count in neither sum. It is not safe for concurrent use.
type Crystallinity struct {
	calculator *Calculator
	// angular is each reflection's Lorentz-polarization factor, and stray is the same but 0 inside a window.
	angular, stray   []float64
	squares, weights []float64
}

// NewCrystallinity returns D for atoms of these elements in this cell.
func NewCrystallinity(cell crystal.Cell, elements []crystal.Element, o Observation, options ...Option) (*Crystallinity, error) {
	all, err := Reflections(cell, o.Wavelength, o.Range)
	if err != nil {
		return nil, err
	}
	c := &Crystallinity{}
	var counted []Reflection
	for _, r := range all {
		window, inWindow := o.WindowAt(r.TwoTheta)
		if inWindow && o.Windows[window].InNoise || o.Excludes(r.TwoTheta) {
			continue
		}
		angular, stray := LorentzPolarization(r.TwoTheta), 0.0
		if !inWindow {
			stray = angular
		}
		counted, c.angular, c.stray = append(counted, r), append(c.angular, angular), append(c.stray, stray)
	}
	if !slices.Contains(c.stray, 0) {
		return nil, o.errNoPeak()
	}
	c.calculator = NewCalculator(cell, elements, counted, options...)
	c.squares, c.weights = make([]float64, len(counted)), make([]float64, len(counted))
	return c, nil
}

// Evaluate returns D, between 0 and 1, for atoms at the Cartesian coordinates x. It writes the
// gradient in 1/Å to grad, unless that is nil. Atoms that scatter nothing in the range have D = 1.
func (c *Crystallinity) Evaluate(x, grad []float64) float64 {
	c.calculator.Squares(x, c.squares)
	total := floats.Dot(c.angular, c.squares)
	if total == 0 {
		clear(grad)
		return 1
	}
	d := min(floats.Dot(c.stray, c.squares)/total, 1)
	if grad != nil {
		floats.AddScaledTo(c.weights, c.stray, -d, c.angular)
		c.calculator.Gradient(c.weights, grad)
		floats.Scale(1/total, grad)
	}
	return d
}
