package crystal

import (
	"cmp"
	"math"
	"slices"
)

// Reduced returns a right-handed cell of the same lattice with the shortest possible vectors, in
// rising length (Minkowski reduction). Cartesian positions hold for both cells.
func (c Cell) Reduced() Cell {
	for shortened := true; shortened; {
		slices.SortStableFunc(c[:], func(v, w Cart) int {
			if !shorter(v, w) && !shorter(w, v) {
				return 0
			}
			return cmp.Compare(v.Dot(v), w.Dot(w))
		})
		shortened = false
		try := func(i int, v Cart) {
			if shorter(v, c[i]) {
				c[i], shortened = v, true
			}
		}
		try(1, minusProjection(c[1], c[0]))
		try(2, minusProjection(c[2], c[0]))
		try(2, minusProjection(c[2], c[1]))
		for _, diagonal := range []Cart{c[0].Add(c[1]), c[0].Sub(c[1])} {
			try(2, minusProjection(c[2], diagonal))
		}
	}
	if c.determinant() < 0 {
		c[2] = c[2].Scale(-1)
	}
	return c
}

// shorter ignores rounding, so that hexagonal cells are left as they are.
func shorter(v, w Cart) bool { return v.Dot(v) < w.Dot(w)*(1-1e-9) }

// minusProjection subtracts the whole multiple of along that leaves v shortest.
func minusProjection(v, along Cart) Cart {
	return v.Sub(along.Scale(math.Round(v.Dot(along) / along.Dot(along))))
}
