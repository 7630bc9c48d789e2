package crystal

import (
	"cmp"
	"slices"
)

// Neighbour is one periodic image of an atom, seen from another atom.
type Neighbour struct {
	Index    int     // of the atom in the structure
	Vector   Cart    // from the central atom to this image
	Distance float64 // the length of Vector
}

// Neighbours lists, for each atom, all atoms within cutoff Å of it, nearest first. The cell may be
// smaller than the cutoff: an atom then appears once for each image, also among its own neighbours.
func (s Structure) Neighbours(cutoff float64) [][]Neighbour {
	lists := make([][]Neighbour, s.Len())
	if !s.sound() || !(cutoff > 0) {
		return lists
	}
	cell, positions := inReducedCell(s.Cell, s.Positions)
	g := newGrid(cell, positions, cutoff)
	for i, f := range positions {
		g.around(i, f, func(other int, vector Cart, _ float64) {
			lists[i] = append(lists[i], Neighbour{other, vector, vector.Norm()})
		})
		slices.SortStableFunc(lists[i], func(a, b Neighbour) int { return cmp.Compare(a.Distance, b.Distance) })
	}
	return lists
}
