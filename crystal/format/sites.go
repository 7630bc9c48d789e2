package format

import (
	"fmt"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/internal/spacegroup"
)

const (
	// maxSites bounds the work of looking for repeated sites in a file with symmetry.
	maxSites = 10_000
	// maxMisfit lets a cell differ from its symmetry by about 1% in length or half a degree.
	maxMisfit = 0.02
	// Images of an atom closer than this, in Å, are one atom on a special position. Sites that are at
	// most half occupied can really be split, and so are merged only when closer.
	wholeMerge, splitMerge = 0.4, 0.1
)

// site is an atom of the asymmetric unit.
type site struct {
	element      crystal.Element
	position     crystal.Frac
	occupancy    float64
	multiplicity int // as the file states it, or 0
}

// roundOccupancy takes up the rounding in files, and refuses what is no occupancy.
func roundOccupancy(v float64) (float64, error) {
	switch {
	case v < 0 || v > overfull:
		return 0, fmt.Errorf("the occupancy %g is impossible; it must lie between 0 and 1", v)
	case v > 0.9985:
		return 1, nil
	}
	return v, nil
}

func (s site) orbit(cell crystal.Cell, group spacegroup.Group) []crystal.Frac {
	switch {
	case len(group) == 1:
		return []crystal.Frac{s.position}
	case s.occupancy <= 0.5:
		return group.Orbit(cell, s.position, splitMerge)
	}
	return group.Orbit(cell, s.position, wholeMerge)
}

func checkSiteCount(group spacegroup.Group, sites []site) error {
	if len(group) > 1 && len(sites) > maxSites {
		return fmt.Errorf("more than the limit of %d sites with symmetry; export the structure in P1", maxSites)
	}
	return nil
}

// expand fills the cell. Empty sites are dropped, and so are those that repeat an earlier one.
func expand(cell crystal.Cell, group spacegroup.Group, sites []site) (crystal.Structure, error) {
	s := crystal.Structure{Cell: cell}
	if err := checkSiteCount(group, sites); err != nil {
		return s, err
	}
	if group.Misfit(cell) > maxMisfit {
		return s, fmt.Errorf("the cell %.6g lacks the symmetry of the space group; check both, and the choice of axes", cell.Parameters())
	}
	for _, site := range sites {
		orbit := site.orbit(cell, group)
		if site.occupancy == 0 || len(group) > 1 && repeats(s, site, orbit[0]) {
			continue
		}
		if s.Len()+len(orbit) > maxAtoms {
			return s, errTooManyAtoms
		}
		for _, position := range orbit {
			s.Elements, s.Positions = append(s.Elements, site.element), append(s.Positions, position)
			s.Occupancies = append(s.Occupancies, site.occupancy)
		}
	}
	if !slices.ContainsFunc(s.Occupancies, func(v float64) bool { return v != 1 }) {
		s.Occupancies = nil
	}
	return s, nil
}

// repeats reports whether s has this atom already. Fe2+ and Fe3+ may share a site, up to filling it.
func repeats(s crystal.Structure, site site, position crystal.Frac) bool {
	for i, e := range s.Elements {
		if e == site.element && s.Occupancies[i]+site.occupancy > overfull &&
			spacegroup.Separation(s.Cell, s.Positions[i], position) < splitMerge {
			return true
		}
	}
	return false
}
