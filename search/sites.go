package search

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
)

const (
	// In units of the sum of the covalent radii, no bond is longer than longestBond, nor than
	// shellWidth times the atom's shortest.
	longestBond, shellWidth = 1.3, 1.25
	// An atom of a third element that is this much closer to each of two atoms lies between them.
	// Within one element the value is just above √3/2, so that body-centred cubic has 8 neighbours.
	screening, screeningAlike = 0.95, 0.88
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
		if shell := firstShell(s, atom, neighbours[atom]); len(shell) > 0 {
			site.Coordination, site.Nearest, site.Farthest = len(shell), shell[0].Distance, shell[len(shell)-1].Distance
		}
		for _, n := range neighbours[atom] {
			shortest = noteDistance(shortest, Distance{[2]crystal.Element{f.Element, s.Elements[n.Index]}, n.Distance})
		}
		sites, atom = append(sites, site), atom+f.Multiplicity
	}
	slices.SortStableFunc(shortest, func(a, b Distance) int { return cmp.Compare(a.Length, b.Length) })
	return sites, shortest
}

// firstShell picks the bonded ones of an atom's neighbours, which come nearest first.
func firstShell(s crystal.Structure, atom int, neighbours []crystal.Neighbour) (shell []crystal.Neighbour) {
	centre := s.Elements[atom]
	stretch := func(n crystal.Neighbour) float64 {
		return n.Distance / (centre.CovalentRadius() + s.Elements[n.Index].CovalentRadius())
	}
	limit := longestBond
	for _, n := range neighbours {
		limit = min(limit, shellWidth*stretch(n))
	}
	for i, n := range neighbours {
		screens := func(third crystal.Neighbour) bool {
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

func noteDistance(shortest []Distance, d Distance) []Distance {
	for i, known := range shortest {
		if known.Elements == d.Elements || known.Elements == [2]crystal.Element{d.Elements[1], d.Elements[0]} {
			shortest[i].Length = min(known.Length, d.Length)
			return shortest
		}
	}
	return append(shortest, d)
}
