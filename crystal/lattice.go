package crystal

import (
	"iter"
	"math"
)

// How far two cells of equal volume per atom may differ and still be the same lattice.
const (
	lengthTolerance = 0.05
	angleTolerance  = 3 * math.Pi / 180
)

// basisChange holds the vectors of one cell in units of another's.
type basisChange [3]Frac

// apply converts a position from the first cell to the second.
func (m basisChange) apply(f Frac) Frac {
	return Frac{
		f[0]*m[0][0] + f[1]*m[1][0] + f[2]*m[2][0],
		f[0]*m[0][1] + f[1]*m[1][1] + f[2]*m[2][1],
		f[0]*m[0][2] + f[1]*m[1][2] + f[2]*m[2][2],
	}
}

func (m basisChange) rounded() basisChange {
	return basisChange{m[0].rounded(), m[1].rounded(), m[2].rounded()}
}

func (m basisChange) asCell() Cell { return Cell{Cart(m[0]), Cart(m[1]), Cart(m[2])} }

func (f Frac) plus(g Frac) Frac     { return Frac(Cart(f).Add(Cart(g))) }
func (f Frac) minus(g Frac) Frac    { return Frac(Cart(f).Sub(Cart(g))) }
func (f Frac) times(k float64) Frac { return Frac(Cart(f).Scale(k)) }
func (f Frac) rounded() Frac        { return Frac{math.Round(f[0]), math.Round(f[1]), math.Round(f[2])} }

type latticeVector struct {
	index     Frac
	direction Cart
}

// supercellsLike yields every choice of three vectors of c's lattice, of either handedness, that has
// the shape of target and holds that many copies of c.
func (c Cell) supercellsLike(target Cell, copies int) iter.Seq[basisChange] {
	return func(yield func(basisChange) bool) {
		var shells [3][]latticeVector
		for axis := range shells {
			if shells[axis] = c.shell(target[axis].Norm()); shells[axis] == nil {
				return
			}
		}
		alpha, beta, gamma := angleLike(target[1], target[2]), angleLike(target[0], target[2]), angleLike(target[0], target[1])
		var seconds, thirds []latticeVector
		for _, u := range shells[0] {
			seconds, thirds = gamma.filter(seconds[:0], shells[1], u), beta.filter(thirds[:0], shells[2], u)
			for _, v := range seconds {
				for _, w := range thirds {
					m := basisChange{u.index, v.index, w.index}
					if alpha.holds(v, w) && m.asCell().Volume() == float64(copies) && !yield(m) {
						return
					}
				}
			}
		}
	}
}

// shell returns the lattice vectors of about this length.
func (c Cell) shell(length float64) []latticeVector {
	shortest, longest := length/(1+lengthTolerance), length*(1+lengthTolerance)
	r := c.Reciprocal()
	limitI, limitJ := math.Floor(longest*r[0].Norm()), math.Floor(longest*r[1].Norm())
	step := c[2].Norm()
	var shell []latticeVector
	for i := -limitI; i <= limitI; i++ {
		for j := -limitJ; j <= limitJ; j++ {
			// The row along c crosses the outer sphere within halfChord of its closest approach.
			start := c.Cart(Frac{i, j, 0})
			along := start.Dot(c[2]) / step
			halfChord := math.Sqrt(longest*longest - start.Dot(start) + along*along)
			for k := math.Ceil((-along - halfChord) / step); k*step <= halfChord-along; k++ {
				if v := start.Add(c[2].Scale(k)); v.Dot(v) >= shortest*shortest {
					shell = append(shell, latticeVector{Frac{i, j, k}, v.Scale(1 / v.Norm())})
				}
			}
		}
	}
	return shell
}

// cosineRange holds the angles that are within angleTolerance of a given one.
type cosineRange struct{ low, high float64 }

func angleLike(v, w Cart) cosineRange {
	angle := math.Atan2(v.Cross(w).Norm(), v.Dot(w))
	return cosineRange{math.Cos(angle + angleTolerance), math.Cos(angle - angleTolerance)}
}

func (r cosineRange) holds(v, w latticeVector) bool {
	cosine := v.direction.Dot(w.direction)
	return cosine >= r.low && cosine <= r.high
}

func (r cosineRange) filter(kept, all []latticeVector, from latticeVector) []latticeVector {
	for _, v := range all {
		if r.holds(from, v) {
			kept = append(kept, v)
		}
	}
	return kept
}
