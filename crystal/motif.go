package crystal

import (
	"math"
	"slices"
)

// siteKind tells atoms apart by element and by occupancy, to the nearest per cent.
type siteKind struct{ element, percent int16 }

// motif is a structure prepared for comparison: in a reduced cell, with wrapped positions.
type motif struct {
	cell      Cell
	kinds     []siteKind
	positions []Frac
}

// newMotif scales s to the given volume per atom.
func newMotif(s Structure, atomVolume float64) motif {
	m := motif{kinds: make([]siteKind, s.Len())}
	for i, e := range s.Elements {
		m.kinds[i] = siteKind{int16(e), int16(math.Round(100 * s.Occupancy(i)))}
	}
	k := math.Cbrt(atomVolume * float64(s.Len()) / s.Cell.Volume())
	m.cell, m.positions = inReducedCell(Cell{s.Cell[0].Scale(k), s.Cell[1].Scale(k), s.Cell[2].Scale(k)}, s.Positions)
	return m
}

func (m motif) len() int { return len(m.kinds) }

// rarest returns the atoms of the least common kind.
func (m motif) rarest() []int {
	var groups [][]int
	for atom, kind := range m.kinds {
		i := slices.IndexFunc(groups, func(group []int) bool { return m.kinds[group[0]] == kind })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], atom)
	}
	return slices.MinFunc(groups, func(a, b []int) int { return len(a) - len(b) })
}

// primitive returns the smallest cell that repeats to give m, to within slack Å.
func (m motif) primitive(slack float64) motif {
	for {
		smaller, ok := m.fold(slack)
		if !ok {
			return m
		}
		m = smaller
	}
}

// translation is a fraction 1/order of a lattice vector that carries a motif nearly onto itself.
type translation struct {
	shift   Frac
	order   int
	partner []int  // the atom on which each atom lands
	miss    []Cart // from where it lands to that atom
	squares float64
}

// fold averages m over its most exact translation of prime order, among those that leave no atom
// more than slack Å from another.
func (m motif) fold(slack float64) (motif, bool) {
	var (
		g    *grid
		best *translation
	)
	for _, t := range m.translationCandidates(slack) {
		if g == nil {
			g = newGrid(m.cell, m.positions, slack)
		}
		if t.pair(m, g) && (best == nil || t.squares < best.squares) {
			if best = &t; t.squares < 1e-6 {
				break
			}
		}
	}
	if best == nil {
		return m, false
	}
	return m.averaged(best), true
}

// translationCandidates lists the shifts of prime order that take one rare atom to another.
func (m motif) translationCandidates(slack float64) []translation {
	atoms := m.rarest()
	var candidates []translation
	for order, rest := 2, len(atoms); rest > 1; order++ {
		if rest%order != 0 {
			continue
		}
		for rest%order == 0 {
			rest /= order
		}
		for _, atom := range atoms[1:] {
			between := m.positions[atom].minus(m.positions[atoms[0]])
			shift := between.times(float64(order)).rounded().times(1 / float64(order))
			if m.cell.Cart(between.minus(shift)).Norm() > slack {
				continue
			}
			// Every translation has a multiple with a coordinate 1/order, which can replace that axis.
			if t := (translation{shift: shift.Wrap(), order: order}); t.axis() >= 0 {
				candidates = append(candidates, t)
			}
		}
	}
	return candidates
}

func (t *translation) axis() int {
	return slices.IndexFunc(t.shift[:], func(v float64) bool { return math.Round(v*float64(t.order)) == 1 })
}

// pair reports whether the shift permutes the atoms in cycles of its order.
func (t *translation) pair(m motif, g *grid) bool {
	for atom, f := range m.positions {
		partner, miss := g.nearest(f.plus(t.shift), m.kinds[atom], m.kinds)
		if partner < 0 || partner == atom {
			return false
		}
		t.partner, t.miss, t.squares = append(t.partner, partner), append(t.miss, miss), t.squares+miss.Dot(miss)
	}
	for start := range t.partner {
		atom := start
		for range t.order {
			atom = t.partner[atom]
		}
		if atom != start {
			return false
		}
	}
	return true
}

// averaged returns the smaller cell, with one atom at the mean position of each cycle.
func (m motif) averaged(t *translation) motif {
	small := motif{cell: m.cell}
	small.cell[t.axis()] = m.cell.Cart(t.shift)
	seen := make([]bool, m.len())
	for start, f := range m.positions {
		if seen[start] {
			continue
		}
		var drift, sum Cart
		for atom := start; !seen[atom]; atom = t.partner[atom] {
			seen[atom], sum, drift = true, sum.Add(drift), drift.Add(t.miss[atom])
		}
		small.kinds = append(small.kinds, m.kinds[start])
		small.positions = append(small.positions, small.cell.Frac(m.cell.Cart(f).Add(sum.Scale(1/float64(t.order)))))
	}
	small.cell, small.positions = inReducedCell(small.cell, small.positions)
	return small
}
