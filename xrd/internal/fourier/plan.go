package fourier

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

const (
	tileRows = 4
	// A layer holds a tile's values at one |l|: its rows at +l, then its rows at −l.
	layerSlots = 2 * tileRows
)

// row stands for the reflections h, k, ±l with l below length.
type row struct{ h, k, length int }

// plan arranges reflections in tiles.
type plan struct {
	// reciprocal holds the axes to which h, k and l refer.
	reciprocal crystal.Cell
	tiles      [][tileRows]row
	// slots says where each reflection lies in the layers of all the tiles.
	slots    []int32
	layers   int
	maxIndex int
}

// newPlan indexes the reflections in the reduced cell, where rows are densest, and runs the rows
// along the axis that leaves the least work. That is usually the one at right angles to the others.
func newPlan(cell crystal.Cell, hkl [][3]int) plan {
	r := cell.Reduced()
	var plans []plan
	for _, axes := range []crystal.Cell{r, {r[1], r[2], r[0]}, {r[2], r[0], r[1]}} {
		plans = append(plans, arrange(axes, reindex(hkl, cell, axes)))
	}
	work := func(p plan) int { return p.layers + len(p.tiles) } // starting a tile costs about a layer
	return slices.MinFunc(plans, func(a, b plan) int { return cmp.Compare(work(a), work(b)) })
}

// reindex returns the indices in another cell of the lattice, of the Friedel mate with h ≥ 0.
func reindex(hkl [][3]int, from, to crystal.Cell) [][3]int {
	reciprocal := from.Reciprocal()
	out := make([][3]int, len(hkl))
	for i, n := range hkl {
		g := reciprocal.Cart(crystal.Frac{float64(n[0]), float64(n[1]), float64(n[2])})
		for axis, v := range to {
			n[axis] = int(math.Round(v.Dot(g)))
		}
		if cmp.Or(n[0], n[1]) < 0 {
			n = [3]int{-n[0], -n[1], -n[2]}
		}
		out[i] = n
	}
	return out
}

func arrange(axes crystal.Cell, hkl [][3]int) plan {
	p := plan{reciprocal: axes.Reciprocal(), slots: make([]int32, len(hkl))}
	firstSlot := map[[2]int]int{}
	for rows := range slices.Chunk(longestFirst(hkl), tileRows) {
		var tile [tileRows]row
		for i, r := range rows {
			tile[i] = r
			firstSlot[[2]int{r.h, r.k}] = p.layers*layerSlots + i
			p.maxIndex = max(p.maxIndex, r.h, abs(r.k), r.length-1)
		}
		p.tiles = append(p.tiles, tile)
		p.layers += tile[0].length
	}
	for i, n := range hkl {
		slot := firstSlot[[2]int{n[0], n[1]}] + abs(n[2])*layerSlots
		if n[2] < 0 {
			slot += tileRows
		}
		p.slots[i] = int32(slot)
	}
	return p
}

func longestFirst(hkl [][3]int) []row {
	lengths := map[[2]int]int{}
	for _, n := range hkl {
		hk := [2]int{n[0], n[1]}
		lengths[hk] = max(lengths[hk], abs(n[2])+1)
	}
	rows := make([]row, 0, len(lengths))
	for hk, length := range lengths {
		rows = append(rows, row{hk[0], hk[1], length})
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Or(b.length-a.length, a.h-b.h, a.k-b.k) })
	return rows
}

func abs(n int) int { return max(n, -n) }

// seating maps reflections to slots and back.
type seating struct {
	slots []int32
	// tenants has the first reflection in each slot, or 0. Those in repeats share their slot with an
	// earlier one: the list held them twice, or with their mates.
	tenants, repeats []int32
}

func newSeating(slots []int32, size int) seating {
	s := seating{slots: slots, tenants: make([]int32, size)}
	taken := make([]bool, size)
	for r, slot := range slots {
		if taken[slot] {
			s.repeats = append(s.repeats, int32(r))
		} else {
			s.tenants[slot], taken[slot] = int32(r), true
		}
	}
	return s
}
