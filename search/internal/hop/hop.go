// Package hop moves atoms to where a difference Fourier map wants them. One hop heals a vacancy and
// an interstitial, or two atoms on each other's sites, which small steps take very long to do.
package hop

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd"
)

const (
	// A call tries leastTries holes and as many swaps, and more in a large cell.
	leastTries, atomsPerTry = 3, 21
	// A hole is at least holeDepth as deep as the deepest, and holeRadius, in Å, from atoms and other holes.
	holeDepth, holeRadius = 0.5, 1.1
	// leastRoom is the share of its usual distances that an atom needs in a hole.
	leastRoom = 0.7
)

// Hopper finds hops for one cell with its atoms. Its answers do not depend on earlier calls.
type Hopper struct {
	misfit     *xrd.Misfit
	difference *differenceMap
	formula    crystal.Formula
	// kinds has each atom's place in formula.
	kinds []int

	// The state of one call: the atoms, their misfit and each one's value of the map.
	structure         crystal.Structure
	x                 []float64
	value, leastGain  float64
	surplus, gradient []float64
	moved             []int
}

// New returns a Hopper for the cell, which must be reduced, and the atoms that misfit was made for.
func New(s crystal.Structure, misfit *xrd.Misfit) *Hopper {
	h := &Hopper{
		misfit: misfit, formula: s.Formula(), structure: s,
		surplus: make([]float64, s.Len()), gradient: make([]float64, 3*s.Len()),
	}
	h.difference = newDifferenceMap(h.formula, misfit.Reflections())
	for _, e := range s.Elements {
		h.kinds = append(h.kinds, slices.Index(h.formula.Elements(), e))
	}
	return h
}

// Hop makes those hops in x that raise N·log(1 − misfit) by more than gain, and returns the atoms
// that moved. Those in fixed stay.
func (h *Hopper) Hop(x []float64, fixed []int, gain float64) (moved []int) {
	h.leastGain = gain
	h.x, h.structure, h.moved = x, h.structure.WithCoordinates(x), nil
	h.value = h.misfit.Evaluate(x, h.gradient)
	_, slopes := h.misfit.Terms()
	h.difference.update(h.structure, slopes)
	var movable []int
	for j, position := range h.structure.Positions {
		if h.surplus[j] = h.difference.at(position); !slices.Contains(fixed, j) {
			movable = append(movable, j)
		}
	}
	slices.SortFunc(movable, func(a, b int) int { return cmp.Compare(h.surplus[b], h.surplus[a]) })
	tries := max(leastTries, len(movable)/atomsPerTry)
	h.fillHoles(movable, tries)
	h.swapUnlike(movable, tries)
	return h.moved
}

// holes returns grid points where the map lacks density and no atom is, the deepest first.
func (h *Hopper) holes(most int) (holes []crystal.Frac) {
	grid := h.difference.onGrid()
	shallow := holeDepth * slices.Min(grid)
	var deep []int
	for i, v := range grid {
		if v < shallow {
			deep = append(deep, i)
		}
	}
	slices.SortFunc(deep, func(a, b int) int { return cmp.Compare(grid[a], grid[b]) })
	for _, i := range deep[:min(len(deep), 4*h.structure.Len())] {
		point := h.difference.point(i)
		near := func(f crystal.Frac) bool { return distance(&h.structure.Cell, point, f) < holeRadius }
		if !slices.ContainsFunc(holes, near) && !slices.ContainsFunc(h.structure.Positions, near) {
			if holes = append(holes, point); len(holes) == most {
				break
			}
		}
	}
	return holes
}

// fillHoles offers each hole to the least wanted atoms that have room in it.
func (h *Hopper) fillHoles(movable []int, tries int) {
	holes := h.holes(tries)
	if len(holes) == 0 {
		return
	}
	contacts, nearest := h.contacts(), make([]float64, len(h.formula))
	hasRoom := func(atom int, hole crystal.Frac) bool {
		h.nearestByKind(nearest, hole, atom)
		for kind, d := range nearest {
			if d < leastRoom*min(contacts[h.kinds[atom]][kind], contacts[kind][h.kinds[atom]]) {
				return false
			}
		}
		return true
	}
	for _, hole := range holes {
		for _, atom := range movable[:min(len(movable), len(h.moved)+leastTries)] {
			if !slices.Contains(h.moved, atom) && hasRoom(atom, hole) && h.try([]int{atom}, hole) {
				break
			}
		}
	}
}

// swapUnlike exchanges heavy atoms where the map wants less with light ones where it wants more.
func (h *Hopper) swapUnlike(movable []int, tries int) {
	for range tries {
		best, gain := []int(nil), 0.0
		for _, heavy := range movable {
			for _, light := range movable {
				contrast := float64(h.structure.Elements[heavy] - h.structure.Elements[light])
				if g := contrast * (h.surplus[heavy] - h.surplus[light]); contrast > 0 && g > gain {
					best, gain = []int{heavy, light}, g
				}
			}
		}
		if best == nil {
			return
		}
		h.try(best, h.structure.Positions[best[1]], h.structure.Positions[best[0]])
		movable = slices.DeleteFunc(movable, func(atom int) bool { return slices.Contains(best, atom) })
	}
}

// try moves atoms to these positions if that lowers the misfit enough.
func (h *Hopper) try(atoms []int, to ...crystal.Frac) bool {
	x := append(h.gradient[:0], h.x...)
	for i, atom := range atoms {
		v := h.structure.Cell.Cart(to[i])
		copy(x[3*atom:], v[:])
	}
	value := h.misfit.Evaluate(x, nil)
	if gain := float64(len(h.kinds)) * math.Log((1-value)/(1-h.value)); !(gain > h.leastGain) {
		return false
	}
	copy(h.x, x)
	for i, atom := range atoms {
		h.structure.Positions[atom] = to[i]
	}
	h.value, h.moved = value, append(h.moved, atoms...)
	return true
}
