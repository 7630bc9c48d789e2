package search

import (
	"context"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/search/internal/trial"
)

const (
	// refinedSites bounds the time that the end of a run takes. No scan determines more sites.
	refinedSites = 70
	// givenSymmetry, in Å, finds the symmetry that a candidate has been given, and no more.
	givenSymmetry = 1e-3
)

// refinable reports whether the job wants its candidates fitted to a scan. The paper's method has no
// such step, and a relaxed cell or held atoms are not for the scan to move.
func (m *manifest) refinable() bool {
	j := m.Job
	return m.Reduction != nil && j.Scan != nil && !j.PositionsOnly && !j.VariableCell && len(j.Fixed) == 0 && j.Method != trial.MethodPaper
}

// refinement fits a candidate and the known phases to the scans, or returns nil. It is bounded by steps and
// not by the clock, so that a resumed or merged run writes the same files.
func (m *manifest) refinement(c Candidate) *powder.Refinement {
	if !m.refinable() || len(c.Sites) > refinedSites {
		return nil
	}
	phases := []crystal.Structure{c.Symmetrized}
	for _, known := range m.Reduction.Known {
		phases = append(phases, known.Structure)
	}
	measurement := powder.Measurement{
		Scan: *m.Job.Scan, Reduction: m.Reduction, Options: powder.Options{Range: m.Job.Range, Exclude: m.Job.Exclude, FitOptions: m.Job.ScanOptions},
	}
	measurement.Scan.Radiation = m.Reduction.Radiation
	scans := []powder.Measurement{measurement}
	if m.Job.Neutron != nil { // without its reduction, since its cell is not quite that of the X-rays
		scans = append(scans, powder.Measurement{Scan: *m.Job.Neutron, Options: powder.Options{Range: m.Job.NeutronRange}})
	}
	// The occupancies are the formula's.
	options := powder.RefineOptions{Quick: true, Fix: []string{"occupancies"}, Tolerance: givenSymmetry, Deuterium: m.Job.Deuterium}
	r, err := powder.Refine(context.Background(), phases, scans, options)
	if err != nil || r.Phases[0].Group.Number != c.SpaceGroupNumber { // as where atoms overlap; the candidate then stands as it is
		return nil
	}
	return r
}

// adopt makes the refined structure the candidate's.
func (c *Candidate) adopt(refinement *powder.Refinement, r *Result) error {
	found := refinement.Phases[0].Result()
	c.Density *= c.Symmetrized.Cell.Volume() / found.Standard.Cell.Volume()
	c.Refinement, c.Symmetrized = refinement, found.Standard
	main, shares := withoutOccupants(found)
	c.Sites, c.Distances = describeSites(main)
	for i := range c.Sites {
		if len(shares[i]) > 1 || shares[i][0].Amount < 1 {
			c.Sites[i].Occupants = shares[i]
		}
	}
	var cif strings.Builder
	err := refinement.WriteCIF(&cif, 0, symmetry.CIFOptions{Items: c.cifItems(r)})
	c.CIF = c.caution(r) + cif.String()
	return err
}

// withoutOccupants undoes withOccupants: it keeps the first element on each position, and lists them all.
func withoutOccupants(found symmetry.Result) (main symmetry.Result, shares []crystal.Composition) {
	main.Standard.Cell = found.Standard.Cell
	atom := 0
	for _, site := range found.Sites {
		i := slices.IndexFunc(main.Sites, func(s symmetry.Site) bool { return s.Position == site.Position })
		if i < 0 {
			i, main.Sites, shares = len(main.Sites), append(main.Sites, site), append(shares, nil)
			main.Standard.Elements = append(main.Standard.Elements, found.Standard.Elements[atom:atom+site.Multiplicity]...)
			main.Standard.Positions = append(main.Standard.Positions, found.Standard.Positions[atom:atom+site.Multiplicity]...)
		}
		shares[i], atom = append(shares[i], crystal.Share{Element: site.Element, Amount: site.Occupancy}), atom+site.Multiplicity
	}
	return main, shares
}
