package search

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
)

const (
	// longestBond is in units of the sum of the covalent radii.
	longestBond = 1.3
	// A third atom that is this much closer to each of two atoms lies between them. The value is just
	// above √3/2, so that the body-centred cubic structure has 8 neighbours.
	screening = 0.88
	// leastReach, in Å, takes in the contacts between small anions.
	leastReach = 4.0
)

// describeSites finds the first shell of each site, and the shortest distance for each pair of elements.
func describeSites(found symmetry.Result) (sites []Site, shortest []Distance) {
	s, reach := found.Standard, leastReach
	for _, e := range s.Elements {
		reach = max(reach, longestBond*2*e.CovalentRadius())
	}
	neighbours := s.Neighbours(reach)
	atom := 0 // Standard has the images of each site in turn.
	for _, f := range found.Sites {
		site := Site{Label: f.Label, Element: f.Element, Position: f.Position, Wyckoff: strconv.Itoa(f.Multiplicity) + f.Wyckoff}
		for i, n := range neighbours[atom] {
			other := s.Elements[n.Index]
			shortest = noteDistance(shortest, Distance{[2]crystal.Element{f.Element, other}, n.Distance})
			if n.Distance > longestBond*(f.Element.CovalentRadius()+other.CovalentRadius()) || screened(n, neighbours[atom][:i]) {
				continue
			}
			if site.Coordination++; site.Coordination == 1 {
				site.Nearest = n.Distance
			}
			site.Farthest = n.Distance
		}
		sites, atom = append(sites, site), atom+f.Multiplicity
	}
	slices.SortStableFunc(shortest, func(a, b Distance) int { return cmp.Compare(a.Length, b.Length) })
	return sites, shortest
}

func screened(n crystal.Neighbour, closer []crystal.Neighbour) bool {
	return slices.ContainsFunc(closer, func(between crystal.Neighbour) bool {
		return max(between.Distance, n.Vector.Sub(between.Vector).Norm()) < screening*n.Distance
	})
}

func noteDistance(shortest []Distance, d Distance) []Distance {
	for i, known := range shortest {
		if known.Elements == d.Elements || known.Elements == [2]crystal.Element{d.Elements[1], d.Elements[0]} {
			shortest[i].Length = min(known.Length, d.Length)
			return shortest
		}
	}
	return append(shortest, d)
}
