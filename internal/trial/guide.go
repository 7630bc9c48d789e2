package trial

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/hop"
	"github.com/comlmp/comlmp/internal/tune"
	"github.com/comlmp/comlmp/xrd"
)

// guide is the data as the search sees them.
type guide struct {
	misfit *xrd.Misfit
	hopper *hop.Hopper
	// dark lists the reflections that show no peak, and random has the mean |F|² that randomly placed
	// atoms would give each.
	dark   []int
	random []float64
}

func newGuide(s crystal.Structure, o xrd.Observation) (*guide, error) {
	s.Cell = s.Cell.Reduced()
	misfit, err := xrd.NewMisfit(s.Cell, s.Elements, o, xrd.SinglePrecision())
	if err != nil {
		return nil, err
	}
	misfit.Correct(thermal(tune.T("b", 0.7)))
	g, formula := &guide{misfit: misfit, hopper: hop.New(s, misfit)}, s.Formula()
	for i, r := range misfit.Reflections() {
		if slices.ContainsFunc(o.Windows, func(w xrd.Window) bool { return !w.InNoise && w.Contains(r.TwoTheta) }) {
			continue
		}
		random := 0.0
		for _, term := range formula {
			random += float64(term.Count) * math.Pow(xrd.FormFactor(term.Element, 0.5/r.D), 2)
		}
		g.dark, g.random = append(g.dark, i), append(g.random, random)
	}
	return g, nil
}

// thermal is the factor on intensities of a displacement parameter in Å².
func thermal(b float64) func(xrd.Reflection) float64 {
	return func(r xrd.Reflection) float64 { return math.Exp(-b / (2 * r.D * r.D)) }
}

// diffuse returns the median intensity between the peaks at the last evaluation, relative to that of
// random atoms. A point defect raises it, while a few weak peaks missing from a list do not.
func (g *guide) diffuse() float64 {
	if len(g.dark) < 30 {
		return math.Inf(1)
	}
	squares, _ := g.misfit.Terms()
	relative := make([]float64, len(g.dark))
	for i, r := range g.dark {
		relative[i] = squares[r] / g.random[i]
	}
	slices.Sort(relative)
	return relative[len(relative)/2]
}
