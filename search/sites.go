package search

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
)

// describeSites finds the first shell of each site, and the shortest distance for each pair of elements.
func describeSites(found symmetry.Result) (sites []Site, shortest []Distance) {
	s := found.Standard
	neighbours := s.Neighbours(s.BondReach())
	atom := 0 // Standard has the images of each site in turn.
	for _, f := range found.Sites {
		site := Site{Label: f.Label, Element: f.Element, Position: f.Position, Wyckoff: strconv.Itoa(f.Multiplicity) + f.Wyckoff}
		if shell := s.FirstShell(atom, neighbours[atom]); len(shell) > 0 {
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

func noteDistance(shortest []Distance, d Distance) []Distance {
	for i, known := range shortest {
		if known.Elements == d.Elements || known.Elements == [2]crystal.Element{d.Elements[1], d.Elements[0]} {
			shortest[i].Length = min(known.Length, d.Length)
			return shortest
		}
	}
	return append(shortest, d)
}
