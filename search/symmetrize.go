package search

import (
	"fmt"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/internal/trial"
)

// tolerances are in Å. The last finds only the symmetry that is there already.
var tolerances = []float64{0.5, 0.35, 0.24, 0.15, 0.08, 0.03, 0.01, 1e-4}

const (
	// Symmetry may move an atom this far, in Å. Peak positions alone cannot object to a move, so they
	// allow less.
	shiftWithIntensities, shiftWithout = 0.25, 0.12
	// A symmetric structure has fewer parameters to fit the noise with. It fits about as well if its
	// misfit has grown by no more than this factor and this amount.
	misfitFactor, misfitSlack = 1.5, 0.01
)

// symmetrize returns the symmetry at the largest tolerance with which a result still fits the data
// about as well.
func symmetrize(p trial.Problem, r trial.Result) (_ symmetry.Result, tolerance float64) {
	maxShift := shiftWithout
	if p.Data.HasIntensities {
		maxShift = shiftWithIntensities
	}
	for _, tolerance := range tolerances {
		if tolerance > 2*maxShift { // an atom lies twice as far from its image as from the symmetry element
			continue
		}
		found, err := symmetry.Find(r.Structure, tolerance)
		if err != nil || found.Shift > maxShift {
			continue
		}
		if len(found.Sites) == r.Structure.Len() && len(found.Operations) == 1 {
			return found, tolerance
		}
		// The standard cell has idealized lengths and angles, which the data must bear too.
		if fit, err := p.Fit(found.Standard); err == nil && fit.Misfit <= misfitFactor*r.Fit.Misfit+misfitSlack {
			return found, tolerance
		}
	}
	return withoutSymmetry(r.Structure), 0 // spglib refuses atoms that overlap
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
