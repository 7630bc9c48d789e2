package search

import (
	"fmt"
	"strings"

	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/search/internal/rank"
	"github.com/comlmp/comlmp/search/internal/trial"
)

func newContender(p trial.Problem, g rank.Group) contender {
	c := Candidate{
		Found: g.Count, Trial: g.Trial,
		Structure: g.Best.Structure, Energy: g.Best.Energy, Fit: Fit(g.Best.Fit), cpuSeconds: g.Best.CPUSeconds,
	}
	var found symmetry.Result
	if g.Best.Solution != nil {
		found = c.complete(p, g.Best)
	} else {
		found = symmetrize(p, g.Best)
		unit, z := found.Standard.Formula().Reduced()
		c.Formula, c.Z, c.Density = unit.String(), z, density(found.Standard.Formula().Composition(), found.Standard.Cell)
		c.Sites, c.Distances = describeSites(found)
	}
	c.SpaceGroup, c.SpaceGroupNumber, c.Shift, c.Symmetrized = found.Group.Symbol, found.Group.Number, found.Shift, found.Standard
	return contender{Candidate: c, group: g, found: found}
}

// ranked returns the candidate with its CIF. The result has all but its candidates.
func (c contender) ranked(place int, r *Result) (Candidate, error) {
	if c.Rank = place; c.refinement != nil {
		err := c.adopt(c.refinement, r)
		return c.Candidate, err
	}
	var cif strings.Builder
	// Absorption can make B look negative, which Rietveld programs would refuse.
	err := c.found.WriteCIF(&cif, symmetry.CIFOptions{B: max(c.Fit.B, 0), Items: c.cifItems(r)})
	c.CIF = c.caution(r) + cif.String()
	return c.Candidate, err
}

// caution heads the CIF of anything but a solution, where nobody who opens it can miss it.
func (c Candidate) caution(r *Result) string {
	switch {
	case c.Rank > 1:
		return fmt.Sprintf("# Candidate %d of a comlmp search: not the best structure that it found.\n", c.Rank)
	case r.Verdict == NotSolved:
		return "# NOT SOLVED: this is only the least bad structure that comlmp found.\n"
	case r.Verdict == Doubtful:
		return "# DOUBTFUL: comlmp could not confirm this structure.\n"
	}
	return ""
}

// cifItems depend on the trials alone, so that a resumed or merged run writes the same file.
func (c Candidate) cifItems(r *Result) []symmetry.Item {
	var items []symmetry.Item
	add := func(tag, layout string, args ...any) {
		items = append(items, symmetry.Item{Tag: tag, Value: fmt.Sprintf(layout, args...)})
	}
	add("_audit_creation_method", "comlmp %s", r.Versions.Comlmp)
	add("_exptl_crystal_density_diffrn", "%.3f", c.Density)
	add("_diffrn_radiation_wavelength", "%.6g", r.Data.Wavelength)
	if c.Rank == 1 {
		add("_comlmp_verdict", "%s", r.Verdict)
		add("_comlmp_verdict_reason", "%s", r.Reason)
	}
	if c.Hydrogen != "" {
		add("_comlmp_hydrogen", "%s", c.Hydrogen)
	}
	add("_comlmp_found", "%d of %d trials", c.Found, r.Trials)
	add("_comlmp_potential", "%s", r.Potential)
	add("_comlmp_energy_per_atom", "%.5f", c.Energy/float64(c.Structure.Len()))
	add("_comlmp_crystallinity_cost", "%.4f", c.Fit.D)
	if r.Data.HasIntensities {
		add("_comlmp_r_intensities", "%.4f", c.Fit.R)
	}
	return items
}

// ConventionalFormula is Formula in the order that a chemist writes: Mg2SiO4, not Mg2O4Si. One with shared
// sites, or with hydrogen that is not placed, stays as it is.
func (c Candidate) ConventionalFormula() string {
	if c.Symmetrized.Occupancies != nil || strings.HasPrefix(c.Hydrogen, "left out") {
		return c.Formula
	}
	return c.Symmetrized.ConventionalFormula()
}
