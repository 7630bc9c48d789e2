package search

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/trial"
)

// checkPlan is part of manifest.check, for a search with symmetry.
func checkPlan(p trial.Problem) error {
	if p.Plan == nil {
		return nil
	}
	errImpossible := errors.New("its plan for the search with symmetry is impossible")
	if len(p.Plan.Contents) != len(p.Contents) || p.Plan.Group < 0 || p.Plan.Group > 230 || p.Start != nil || p.Supercell != [3]int{1, 1, 1} {
		return errImpossible
	}
	for i, c := range p.Plan.Contents {
		unsound := func(s potentials.Species) bool {
			return len(s.Occupants) == 0 || slices.ContainsFunc(s.Occupants, func(o potentials.Occupant) bool {
				return o.Element.Mass() == 0 || !(o.Occupancy > 0 && o.Occupancy <= 1) || math.Abs(o.State) > 8 ||
					o.State*s.Occupants[0].State < 0 || (o.State == 0) != (c.Species[0].Occupants[0].State == 0)
			})
		}
		if len(c.Species) == 0 || slices.ContainsFunc(c.Species, unsound) || !slices.Equal(c.Formula(), p.Contents[i]) ||
			c.Formula().Len() > mostSymmetricAtoms || !(c.Hydrogen >= 0 && c.Hydrogen <= maxAtoms) ||
			!(math.Abs(c.Surprise) < 1e3) || c.Cell < 0 || c.Cell >= len(p.AllCells()) {
			return errImpossible
		}
	}
	return nil
}

// checkCells is part of manifest.check, for a search with several cells or with neutrons.
func (m *manifest) checkCells() error {
	errImpossible, scans := errors.New("its cells do not agree with its scans"), 1
	if m.Job.Neutron != nil {
		scans++
	}
	if len(m.Reductions) != len(m.Problem.Cells) || m.Problem.Cells == nil && scans > 1 || m.Problem.Cells != nil && m.Problem.Plan == nil {
		return errImpossible
	}
	for i, cell := range m.Problem.Cells {
		if len(cell.Scans) != scans || len(m.Reductions[i]) != scans || !(cell.Unexplained >= 0 && math.Abs(cell.Surprise) < 1e3) {
			return errImpossible
		}
		for k, scan := range cell.Scans {
			if r := m.Reductions[i][k]; cmp.Or(checkData(scan.Cell, scan.Observation), checkData(r.Cell, r.Observation)) != nil {
				return errImpossible
			}
		}
	}
	return nil
}

// checkSolution reports whether a stored result is one that the problem's trials can give.
func checkSolution(p trial.Problem, r trial.Result) bool {
	if p.Plan == nil || r.Solution == nil {
		return p.Plan == nil && r.Solution == nil
	}
	i := r.Solution.Contents
	return i >= 0 && i < len(p.Contents) && sameAtoms(r.Structure.Formula(), p.Contents[i])
}
