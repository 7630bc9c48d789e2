package indexing

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
)

// A frame is a choice of conventional axes for a lattice that has, or nearly has, some symmetry.
type frame struct {
	bravais
	axes crystal.Cell
}

// A twofold axis is a row of the lattice that is normal to one of its planes (Le Page, J. Appl. Cryst. 15, 255, 1982).
type twofold struct{ row, plane crystal.Cart }

// directions has one of each pair ±v of coprime indices up to 2.
var directions = func() (list []crystal.Cart) {
	for i := 63; i < 125; i++ {
		if h, k, l := i/25-2, i/5%5-2, i%5-2; odd(h) || odd(k) || odd(l) {
			list = append(list, crystal.Cart{float64(h), float64(k), float64(l)})
		}
	}
	return list
}()

// A framer finds the frames of a reduced primitive cell. Its vectors are indices in that cell.
type framer struct {
	cell crystal.Cell
	// tolerance is an angle in radians, and a relative difference of lengths.
	tolerance float64
	frames    []frame
}

// framesOf lists every Bravais lattice that a reduced primitive cell fits, in each orientation.
func framesOf(cell crystal.Cell, tolerance float64) []frame {
	f := framer{cell, tolerance, []frame{{bravais{triclinic, 'P'}, cell}}}
	axes := f.twofolds()
	for i, a := range axes {
		f.monoclinic(a)
		for j, b := range axes[:i] {
			f.hexagonal(a, b)
			for _, c := range axes[:j] {
				if a.plane.Dot(b.row) == 0 && a.plane.Dot(c.row) == 0 && b.plane.Dot(c.row) == 0 {
					f.rectangular(a.row, b.row, c.row)
				}
			}
		}
	}
	return f.frames
}

func (f *framer) cart(v crystal.Cart) crystal.Cart { return f.cell.Cart(crystal.Frac(v)) }

func (f *framer) equal(v, w crystal.Cart) bool {
	return math.Abs(f.cart(v).Norm()/f.cart(w).Norm()-1) < f.tolerance
}

func (f *framer) add(s system, centring byte, a, b, c crystal.Cart) {
	f.frames = append(f.frames, frame{bravais{s, centring}, crystal.Cell{f.cart(a), f.cart(b), f.cart(c)}})
}

// twofolds uses that a row's scalar products with the cell's vectors are proportional to the indices of its normal plane.
func (f *framer) twofolds() (axes []twofold) {
	reciprocal := f.cell.Reciprocal()
	for _, row := range directions {
		v := f.cart(row)
		for _, product := range [2]float64{1, 2} {
			var plane crystal.Cart
			for i := range plane {
				plane[i] = math.Round(product * v.Dot(f.cell[i]) / v.Dot(v))
			}
			normal := reciprocal.Cart(crystal.Frac(plane))
			if plane.Dot(row) == product && v.Cross(normal).Norm() < f.tolerance*product {
				axes = append(axes, twofold{row, plane})
				break
			}
		}
	}
	return axes
}

// divisible reports whether v/n is a vector of the lattice.
func divisible(v crystal.Cart, n int) bool {
	return int(v[0])%n == 0 && int(v[1])%n == 0 && int(v[2])%n == 0
}

func pointsIn(a, b, c crystal.Cart) float64 { return math.Abs(a.Dot(b.Cross(c))) }

func (f *framer) monoclinic(axis twofold) {
	shortest := func(besides crystal.Cart) (best crystal.Cart) {
		least := math.Inf(1)
		for _, v := range directions {
			if v.Dot(axis.plane) == 0 && v != besides && f.cart(v).Norm() < least {
				best, least = v, f.cart(v).Norm()
			}
		}
		return best
	}
	a, b := shortest(crystal.Cart{}), axis.row
	c := shortest(a)
	if f.cart(a).Dot(f.cart(c)) > 0 {
		c = c.Scale(-1)
	}
	switch points := pointsIn(a, b, c); {
	case points == 1:
		f.add(monoclinic, 'P', a, b, c)
	case points != 2:
	case divisible(a.Add(b), 2):
		f.add(monoclinic, 'C', a, b, c)
	case divisible(c.Add(b), 2):
		f.add(monoclinic, 'C', c, b, a)
	case divisible(a.Add(b).Add(c), 2):
		f.add(monoclinic, 'C', a.Add(c), b, a.Scale(-1))
	}
}

func (f *framer) rectangular(a, b, c crystal.Cart) {
	for range 2 { // in rising length
		if f.cart(a).Norm() > f.cart(b).Norm() {
			a, b = b, a
		}
		if f.cart(b).Norm() > f.cart(c).Norm() {
			b, c = c, b
		}
	}
	var centring byte
	switch points := pointsIn(a, b, c); {
	case points == 1:
		centring = 'P'
	case points == 4:
		centring = 'F'
	case points == 2 && divisible(a.Add(b).Add(c), 2):
		centring = 'I'
	}
	if centring != 0 {
		f.add(orthorhombic, centring, a, b, c)
		if f.equal(a, c) {
			f.add(cubic, centring, a, b, c)
		}
	}
	for _, v := range [3][3]crystal.Cart{{a, b, c}, {a, c, b}, {b, c, a}} {
		if centring == 0 && pointsIn(a, b, c) == 2 && divisible(v[0].Add(v[1]), 2) {
			f.add(orthorhombic, 'C', v[0], v[1], v[2])
		}
		if (centring == 'P' || centring == 'I') && f.equal(v[0], v[1]) {
			f.add(tetragonal, centring, v[0], v[1], v[2])
		}
	}
}

func (f *framer) hexagonal(first, second twofold) {
	a, b, c := first.row, second.row, first.plane.Cross(second.plane)
	cosine := f.cart(a).Dot(f.cart(b)) / (f.cart(a).Norm() * f.cart(b).Norm())
	if !f.equal(a, b) || math.Abs(math.Abs(cosine)-0.5) > f.tolerance {
		return
	}
	if cosine > 0 {
		b = b.Scale(-1)
	}
	for _, n := range [2]int{2, 3} {
		if divisible(c, n) {
			c = crystal.Cart{c[0] / float64(n), c[1] / float64(n), c[2] / float64(n)}
		}
	}
	if pointsIn(a, b, c) == 1 {
		f.add(hexagonal, 'P', a, b, c)
	}
	for _, up := range [2]crystal.Cart{c, c.Scale(-1)} {
		if pointsIn(a, b, c) == 3 && divisible(a.Scale(2).Add(b).Add(up), 3) {
			f.add(hexagonal, 'R', a, b, up)
		}
	}
}

// candidate gives the frame exactly the symmetry of its lattice.
func (f frame) candidate(shift [2]float64) candidate {
	p := f.parameters(metricOf(f.axes))
	return candidate{bravais: f.bravais, g: f.metric(&p), shift: shift}
}
