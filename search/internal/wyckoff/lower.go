package wyckoff

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// A search finds the most symmetric approximation of a structure far sooner than the structure itself.
// This file goes on from there, to a distortion or a superstructure.

const (
	// Subgroups of up to this index are tried. They are drawn so many times for each that is tried.
	mostIndex, drawsPerSubgroup = 4, 30
	// distortion, in Å, moves the atoms off their symmetry.
	distortion = 0.2
)

// lower tries subgroups until the walker has done so much work, and returns the best state.
func (w *walker) lower(from *state, until float64) *state {
	best, cell := from, from.cell
	if likeliest := from.groups[0].Lattice; likeliest.Points < from.points && from.repeatsIn(likeliest.Cell) {
		cell = likeliest.Cell
	} else if from.absences.Against > 0 {
		cell = from.given.Reduced()
	}
	whole, group := inCell(from.structure(), cell), from.groupIn(cell)
	all := group.operations
	var tried [][]int
	for draws := 0; draws < drawsPerSubgroup && w.work < until && w.goesOn(); draws++ {
		subgroup := group.drawSubgroup(w.rng)
		if len(subgroup) == len(all) || mostIndex*len(subgroup) < len(all) || slices.ContainsFunc(tried, func(t []int) bool { return slices.Equal(t, subgroup) }) {
			continue
		}
		tried, draws, w.work = append(tried, subgroup), 0, w.work+detectWork*float64(whole.Len())
		s := from.adopt(w.distorted(whole, group.pick(subgroup)), 0.01, 0)
		// Free coordinates cost, so a subgroup that explains no further peak seldom pays.
		if s == nil || s.absences.Against >= from.absences.Against && 2*len(subgroup) < len(all) {
			continue
		}
		s.correction = from.correction
		w.minimize(s, quenchTolerance, 2*quenchLimit)
		if w.refit(s); s.score < min(best.score, from.score-from.premiumOver(s)) {
			best = s
		}
	}
	if best != from {
		w.polish(best)
	}
	return best
}

// repeatsIn reports whether a cell's vectors belong to the model's lattice.
func (m *model) repeatsIn(cell crystal.Cell) bool {
	return !slices.ContainsFunc(cell[:], func(v crystal.Cart) bool { return !isLatticeVector(&m.reciprocal, v) })
}

// distorted moves the atoms of a structure at random, but in keeping with a subgroup of its symmetry.
func (w *walker) distorted(s crystal.Structure, subgroup []operation) crystal.Structure {
	x, reciprocal := s.Coordinates(), s.Cell.Reciprocal()
	shifts, counts := make([]crystal.Cart, s.Len()), make([]float64, s.Len())
	for atom := range counts {
		if counts[atom] > 0 {
			continue
		}
		at, shift := crystal.Cart(x[3*atom:]), crystal.Cart{w.rng.NormFloat64(), w.rng.NormFloat64(), w.rng.NormFloat64()}.Scale(distortion/math.Sqrt(3))
		for _, o := range subgroup {
			image, turn := o.apply(&at), operation{rotation: o.rotation}
			for other := atom; other < s.Len(); other++ {
				if isLatticeVector(&reciprocal, image.Sub(crystal.Cart(x[3*other:]))) {
					shifts[other], counts[other] = shifts[other].Add(turn.apply(&shift)), counts[other]+1
					break
				}
			}
		}
	}
	for i := range x {
		x[i] += shifts[i/3][i%3] / max(counts[i/3], 1)
	}
	return s.WithCoordinates(x)
}
