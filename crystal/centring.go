package crystal

import (
	"math"
	"slices"
)

// Centring is a type of lattice, by the points that it has in a cell.
type Centring struct {
	// Letter is P, A, B, C, I, F or R.
	Letter string
	// Points are those besides the origin, and Axes span a primitive cell.
	Points []Frac
	Axes   [3]Frac
}

// Centrings lists P, A, B, C, I, F, and R on hexagonal axes in the obverse and the reverse setting.
func Centrings() []Centring {
	a, b, c := Frac{1, 0, 0}, Frac{0, 1, 0}, Frac{0, 0, 1}
	onA, onB, onC, body := Frac{0, .5, .5}, Frac{.5, 0, .5}, Frac{.5, .5, 0}, Frac{.5, .5, .5}
	obverse, reverse := Frac{2. / 3, 1. / 3, 1. / 3}, Frac{1. / 3, 2. / 3, 1. / 3}
	return []Centring{
		{"P", nil, [3]Frac{a, b, c}},
		{"A", []Frac{onA}, [3]Frac{a, b, onA}},
		{"B", []Frac{onB}, [3]Frac{a, b, onB}},
		{"C", []Frac{onC}, [3]Frac{a, onC, c}},
		{"I", []Frac{body}, [3]Frac{a, b, body}},
		{"F", []Frac{onA, onB, onC}, [3]Frac{onA, onB, onC}},
		{"R", []Frac{obverse, {1. / 3, 2. / 3, 2. / 3}}, [3]Frac{a, b, obverse}},
		{"R", []Frac{reverse, {2. / 3, 1. / 3, 2. / 3}}, [3]Frac{a, b, reverse}},
	}
}

// Allows reports whether the centring leaves a reflection present.
func (c Centring) Allows(hkl [3]int) bool {
	return !slices.ContainsFunc(c.Points, func(p Frac) bool {
		turns := float64(hkl[0])*p[0] + float64(hkl[1])*p[1] + float64(hkl[2])*p[2]
		return math.Abs(turns-math.Round(turns)) > 0.01
	})
}

// Primitive returns the reduced primitive cell of a cell with this centring.
func (c Centring) Primitive(cell Cell) Cell {
	return Cell{cell.Cart(c.Axes[0]), cell.Cart(c.Axes[1]), cell.Cart(c.Axes[2])}.Reduced()
}
