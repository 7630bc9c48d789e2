package crystal

import (
	"math"
	"slices"
)

// fingerprintDepth reaches the second shell of a tetrahedral network.
const fingerprintDepth = 16

// Fingerprint sums up the distances from the atoms of each element to their nearest neighbours (the
// average minimum distances of Widdowson and Kurlin, taken per element).
//
// It does not depend on origin, axes, atom order, handedness or supercell, and moving no atom by
// more than δ changes it by at most 2δ. So structures with distant fingerprints need not be
// compared. Close fingerprints prove nothing.
type Fingerprint struct {
	// means has, for each element by rising atomic number, the mean distance in Å from its atoms to
	// their 1st, 2nd, … nearest neighbours.
	means []float32
}

// Fingerprint returns the fingerprint of s, in a time proportional to its number of atoms.
func (s Structure) Fingerprint() Fingerprint {
	if !s.sound() {
		return Fingerprint{}
	}
	elements := s.Formula().Elements()
	slices.Sort(elements)
	sums := make([][fingerprintDepth]float64, len(elements))
	counts := make([]float64, len(elements))
	for atom, squares := range s.nearestSquares() {
		row := slices.Index(elements, s.Elements[atom])
		counts[row]++
		for k, square := range squares {
			sums[row][k] += math.Sqrt(square)
		}
	}
	means := make([]float32, 0, len(elements)*fingerprintDepth)
	for row := range sums {
		for _, sum := range sums[row] {
			means = append(means, float32(sum/counts[row]))
		}
	}
	return Fingerprint{means}
}

// nearestSquares returns each atom's squared distances to its nearest neighbours, rising.
func (s Structure) nearestSquares() [][fingerprintDepth]float64 {
	cell, positions := inReducedCell(s.Cell, s.Positions)
	nearest := make([][fingerprintDepth]float64, s.Len())
	done := make([]bool, s.Len())
	// The first sphere holds twice the atoms needed at the mean density. It grows for those near voids.
	radius := math.Cbrt(2 * fingerprintDepth * cell.Volume() / float64(s.Len()) * 3 / (4 * math.Pi))
	var squares []float64
	for ; slices.Contains(done, false); radius *= 1.3 {
		g := newGrid(cell, positions, radius)
		for atom, f := range positions {
			if done[atom] {
				continue
			}
			squares = squares[:0]
			g.around(atom, f, func(_ int, _ Cart, square float64) { squares = append(squares, square) })
			slices.Sort(squares)
			done[atom] = copy(nearest[atom][:], squares) == fingerprintDepth
		}
	}
	return nearest
}

// Distance returns the largest difference between mean distances, in Å. It is infinite for different
// numbers of elements.
func (f Fingerprint) Distance(g Fingerprint) float64 {
	if len(f.means) != len(g.means) {
		return math.Inf(1)
	}
	var largest float32
	for i, v := range f.means {
		largest = max(largest, v-g.means[i], g.means[i]-v)
	}
	return float64(largest)
}
