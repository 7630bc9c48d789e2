package trial

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/hop"
	"github.com/comlmp/comlmp/xrd"
)

const (
	// typicalB, in Å², is the displacement parameter while searching.
	typicalB = 0.7
	// mostUnlisted is the misfit that peaks missing from a list may cause.
	mostUnlisted = 0.12
	// diffuseWeight makes a point defect count about as much in the median as in the misfit.
	diffuseWeight = 3
)

// guide is the data as the search sees them.
type guide struct {
	misfit *xrd.Misfit
	hopper *hop.Hopper
	// dark lists the reflections that show no peak, and random has the mean |F|² that randomly placed
	// atoms would give each. Only a supercell has enough of them for a median to mean something.
	dark   []int
	random []float64
}

func newGuide(s crystal.Structure, o xrd.Observation, supercell bool) (*guide, error) {
	s.Cell = s.Cell.Reduced()
	misfit, err := xrd.NewMisfit(s.Cell, s.Elements, o, xrd.SinglePrecision())
	if err != nil {
		return nil, err
	}
	misfit.Correct(thermal(typicalB))
	g, formula := &guide{misfit: misfit, hopper: hop.New(s, misfit)}, s.Formula()
	if !supercell || o.HasIntensities {
		return g, nil
	}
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

// guide returns that of the nth round. Every third round has the wide windows, in case a list leaves
// out a peak that lies close to another.
func (s *system) guide(n int) *guide {
	if n%3 == 2 {
		return s.guides[len(s.guides)-1]
	}
	return s.guides[0]
}

// thermal is the factor on intensities of a displacement parameter in Å².
func thermal(b float64) func(xrd.Reflection) float64 {
	return func(r xrd.Reflection) float64 { return math.Exp(-b / (2 * r.D * r.D)) }
}

// disorder is near 0 for a perfect crystal that fits. It is the misfit or, if that is small but not
// zero, the median intensity between the peaks relative to that of random atoms: a point defect
// raises the median, while a few weak peaks that a list leaves out do not.
func (g *guide) disorder(x []float64) float64 {
	misfit := g.misfit.Evaluate(x, nil)
	if len(g.dark) == 0 || misfit > mostUnlisted {
		return misfit
	}
	squares, _ := g.misfit.Terms()
	relative := make([]float64, len(g.dark))
	for i, r := range g.dark {
		relative[i] = squares[r] / g.random[i]
	}
	slices.Sort(relative)
	return min(misfit, diffuseWeight*relative[len(relative)/2])
}
