package hop

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// distance is that to the nearest image. It is exact for short distances in a reduced cell.
func distance(cell *crystal.Cell, a, b crystal.Frac) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	x, y, z = x-math.RoundToEven(x), y-math.RoundToEven(y), z-math.RoundToEven(z)
	u := x*cell[0][0] + y*cell[1][0] + z*cell[2][0]
	v := x*cell[0][1] + y*cell[1][1] + z*cell[2][1]
	w := x*cell[0][2] + y*cell[1][2] + z*cell[2][2]
	return math.Sqrt(u*u + v*v + w*w)
}

// nearestByKind writes the distance from a point to the nearest atom of each kind, but for one atom.
func (h *Hopper) nearestByKind(out []float64, point crystal.Frac, except int) {
	for kind := range out {
		out[kind] = h.structure.Cell[0].Norm()
	}
	for j, position := range h.structure.Positions {
		if d := distance(&h.structure.Cell, point, position); d < out[h.kinds[j]] && j != except {
			out[h.kinds[j]] = d
		}
	}
}

// contacts returns, for kinds a and b, the median distance from an atom of a to the nearest of b.
// It stands in for the potential, which is too costly to ask about every hop.
func (h *Hopper) contacts() [][]float64 {
	n := len(h.formula)
	samples, nearest := make([][]float64, n*n), make([]float64, n)
	for j, position := range h.structure.Positions {
		h.nearestByKind(nearest, position, j)
		for b, d := range nearest {
			samples[h.kinds[j]*n+b] = append(samples[h.kinds[j]*n+b], d)
		}
	}
	contacts := make([][]float64, n)
	for i, sample := range samples {
		slices.Sort(sample)
		contacts[i/n] = append(contacts[i/n], sample[len(sample)/2])
	}
	return contacts
}
