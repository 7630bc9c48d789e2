package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/search/internal/trial"
	"github.com/comlmp/comlmp/xrd"
)

// tolerances are in Å. The last finds only the symmetry that is there already.
var tolerances = []float64{0.9, 0.7, 0.5, 0.35, 0.24, 0.15, 0.08, 0.03, 0.01, 1e-4}

const (
	// Symmetry may move an atom this far, in Å. Light atoms that the data hardly hold follow the errors
	// of the potential a long way. Peak positions alone cannot object to a move, so they allow less.
	shiftWithIntensities, shiftWithout = 0.45, 0.12
	// A symmetric structure has fewer parameters to fit the errors of the data with. It fits about as
	// well if its misfit grows by misfitGrowth times itself, kept between these bounds.
	misfitGrowth, leastGrowth, mostGrowth = 2, 0.004, 0.025
)

// Idealizing the cell may move a line with more than strongLine of the largest intensity by lineShift degrees.
const strongLine, lineShift = 0.02, 0.05

// symmetrize returns the symmetry at the largest tolerance with which a result still fits the data
// about as well.
func symmetrize(p trial.Problem, r trial.Result) symmetry.Result {
	maxShift := shiftWithout
	if p.Data.HasIntensities && !p.VariableCell {
		maxShift = shiftWithIntensities
	}
	maxMisfit := r.Fit.Misfit + min(max(misfitGrowth*r.Fit.Misfit, leastGrowth), mostGrowth)
	for _, tolerance := range tolerances {
		if tolerance > 2*maxShift { // an atom lies twice as far from its image as from the symmetry element
			continue
		}
		found, err := symmetry.Find(r.Structure, tolerance)
		if err != nil || found.Shift > maxShift {
			continue
		}
		// The data say nothing about a relaxed cell, whose reflections have left their windows.
		if p.VariableCell || len(found.Sites) == r.Structure.Len() && len(found.Operations) == 1 {
			return found
		}
		if fit, err := p.Fit(found.Symmetrized); err == nil && fit.Misfit <= maxMisfit && keepsLines(found, p.Data) {
			return found
		}
	}
	return withoutSymmetry(r.Structure) // spglib refuses atoms that overlap
}

// keepsLines reports whether the standard cell, with its idealized lengths and angles, leaves the
// strong lines where they were.
func keepsLines(found symmetry.Result, data xrd.Observation) bool {
	wider := xrd.Interval{Low: max(0, data.Range.Low-lineShift), High: min(180, data.Range.High+lineShift)}
	before, errBefore := xrd.Lines(found.Symmetrized, data.Wavelength, data.Range, 0)
	after, errAfter := xrd.Lines(found.Standard, data.Wavelength, wider, 0)
	strongest := 0.0
	for _, l := range before {
		strongest = max(strongest, l.Intensity)
	}
	return errBefore == nil && errAfter == nil && !slices.ContainsFunc(before, func(l xrd.Line) bool {
		near := func(m xrd.Line) bool { return math.Abs(m.TwoTheta-l.TwoTheta) <= lineShift }
		return l.Intensity > strongLine*strongest && !slices.ContainsFunc(after, near)
	})
}

func withoutSymmetry(s crystal.Structure) symmetry.Result {
	r := symmetry.Result{
		Group:      symmetry.Group{Number: 1, Symbol: "P1", Setting: "P 1", Hall: "P 1", System: "triclinic"},
		Standard:   s.RightHanded(),
		Operations: []symmetry.Operation{{Rotation: [3][3]int{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}},
	}
	for i, e := range s.Elements {
		r.Sites = append(r.Sites, symmetry.Site{
			Label: fmt.Sprintf("%v%d", e, i+1), Element: e, Position: r.Standard.Positions[i], Occupancy: 1, Multiplicity: 1, Wyckoff: "a",
		})
	}
	return r
}
