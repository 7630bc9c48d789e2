package crystal

import "slices"

const (
	// In units of the sum of the covalent radii, no bond is longer than longestBond, nor than
	// shellWidth times the atom's shortest.
	longestBond, shellWidth = 1.3, 1.25
	// An atom of a third element that is this much closer to each of two atoms lies between them.
	// Within one element the value is just above √3/2, so that body-centred cubic has 8 neighbours.
	screening, screeningAlike = 0.95, 0.88
	// leastReach, in Å, takes in the contacts between small anions.
	leastReach = 4.0
	// Partly filled sites closer than this, in the same units as bonds, are alternatives and no neighbours.
	splitSite = 0.7
)

// BondReach returns the cutoff for Neighbours that takes in every bond.
func (s Structure) BondReach() float64 {
	reach := leastReach
	for _, e := range s.Elements {
		reach = max(reach, longestBond*2*e.CovalentRadius())
	}
	return reach
}

// FirstShell picks the bonded ones of an atom's neighbours, which come nearest first.
func (s Structure) FirstShell(atom int, neighbours []Neighbour) (shell []Neighbour) {
	centre := s.Elements[atom]
	stretch := func(n Neighbour) float64 {
		return n.Distance / (centre.CovalentRadius() + s.Elements[n.Index].CovalentRadius())
	}
	if s.Occupancy(atom) < 1 {
		neighbours = slices.DeleteFunc(slices.Clone(neighbours), func(n Neighbour) bool { return s.Occupancy(n.Index) < 1 && stretch(n) < splitSite })
	}
	limit := longestBond
	for _, n := range neighbours {
		limit = min(limit, shellWidth*stretch(n))
	}
	for i, n := range neighbours {
		screens := func(third Neighbour) bool {
			reach := max(third.Distance, n.Vector.Sub(third.Vector).Norm()) / n.Distance
			e, other := s.Elements[third.Index], s.Elements[n.Index]
			return e != centre && e != other && reach < screening || e == centre && e == other && reach < screeningAlike
		}
		if stretch(n) <= limit && !slices.ContainsFunc(neighbours[:i], screens) {
			shell = append(shell, n)
		}
	}
	return shell
}
