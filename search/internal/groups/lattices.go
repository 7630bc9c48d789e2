package groups

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/search/internal/intensity"
)

// Lattice is one centring of the given cell.
type Lattice struct {
	// Cell is primitive and reduced, and the given cell holds Points of it.
	Cell   crystal.Cell
	Points int
	Lines  []intensity.Line
	// usual says that the centring has a letter on the given axes.
	usual bool
}

// lattices lists the usual centrings of a cell, and then all that those become on other axes.
func lattices(cell crystal.Cell) (list []*Lattice) {
	add := func(primitive crystal.Cell, usual bool) {
		same := func(l *Lattice) bool { return holds(l.Cell, primitive) && holds(primitive, l.Cell) }
		if !slices.ContainsFunc(list, same) {
			list = append(list, &Lattice{Cell: primitive.Reduced(), Points: int(math.Round(cell.Volume() / primitive.Volume())), usual: usual})
		}
	}
	for _, centring := range crystal.Centrings() {
		add(centring.Primitive(cell), true)
	}
	for _, first := range fractions(cell, 2) {
		add(with(cell, first), false)
		for _, second := range fractions(cell, 2) {
			add(with(with(cell, first), second), false)
		}
	}
	for _, third := range fractions(cell, 3) {
		add(with(cell, third), false)
	}
	return list
}

// fractions returns the points of a cell whose coordinates are multiples of 1/n, but for the origin.
func fractions(cell crystal.Cell, n int) (points []crystal.Cart) {
	for i := 1; i < n*n*n; i++ {
		points = append(points, cell.Cart(crystal.Frac{float64(i / n / n), float64(i / n % n), float64(i % n)}).Scale(1/float64(n)))
	}
	return points
}

// with returns a cell of the lattice that has a further point, which is a half or a third of one of its vectors.
func with(cell crystal.Cell, point crystal.Cart) crystal.Cell {
	f := cell.Frac(point)
	for axis := range f {
		f[axis] -= math.Round(f[axis])
	}
	if axis := slices.IndexFunc(f[:], func(v float64) bool { return math.Abs(v) > 0.1 }); axis >= 0 {
		cell[axis] = cell.Cart(f)
	}
	return cell
}

// holds reports whether the vectors of other belong to a cell's lattice.
func holds(cell, other crystal.Cell) bool {
	return !slices.ContainsFunc(other[:], func(v crystal.Cart) bool { return with(cell, v) != cell })
}
