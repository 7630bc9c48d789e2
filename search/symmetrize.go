package search

import (
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/internal/trial"
)

// tolerances, in Å, are tried beyond exact, which finds only the symmetry that is there already.
var tolerances = []float64{0.01, 0.03, 0.06, 0.1, 0.17, 0.25, 0.35, 0.5}

const (
	exact = 1e-4
	// Symmetry may move an atom this far, in Å. Peak positions alone cannot object to a move, so they
	// allow less.
	shiftWithIntensities, shiftWithout = 0.25, 0.12
	// A symmetric structure has fewer parameters to fit the noise with. It fits about as well if its
	// misfit has grown by no more than this factor and this amount.
	misfitFactor, misfitSlack = 1.5, 0.01
)

// symmetrize returns the highest symmetry with which a result still fits the data about as well,
// and the least tolerance that shows it.
func symmetrize(p trial.Problem, r trial.Result) (best symmetry.Result, tolerance float64, err error) {
	fitter, err := trial.NewFitter(p)
	if err != nil {
		return best, 0, err
	}
	if best, err = symmetry.Find(r.Structure, exact); err != nil {
		return best, 0, err
	}
	tolerance, maxShift := exact, shiftWithout
	if p.Data.HasIntensities {
		maxShift = shiftWithIntensities
	}
	for _, wider := range tolerances {
		if wider > 2*maxShift {
			break
		}
		found, err := symmetry.Find(r.Structure, wider)
		if err != nil || found.Shift > maxShift || !moreSymmetric(found, best) {
			continue
		}
		// The standard cell has idealized lengths and angles, which the data must bear too.
		if fit, err := fitter.Fit(found.Standard); err == nil && fit.Misfit <= misfitFactor*r.Fit.Misfit+misfitSlack {
			best, tolerance = found, wider
		}
	}
	return best, tolerance, nil
}

// moreSymmetric compares the operations per atom, in which lost translations count too.
func moreSymmetric(a, b symmetry.Result) bool {
	return len(a.Operations)*b.Standard.Len() > len(b.Operations)*a.Standard.Len()
}
