package crystal

import "math"

// grid finds the atoms near a point. Each bin lists every periodic image that comes within the
// radius of it, so a look-up reads one bin.
type grid struct {
	cell   Cell
	radius float64
	bins   [3]int
	first  []int32 // per bin, an index into images; 0 ends a list
	images []image
}

type image struct {
	at         Cart
	atom, next int32
}

// maxBins bounds the memory that a long, thin cell takes.
const maxBins = 128

// newGrid wants a reduced cell and wrapped positions.
func newGrid(cell Cell, positions []Frac, radius float64) *grid {
	g := &grid{cell: cell, radius: radius, images: make([]image, 1, 1+8*len(positions))}
	width := max(2*radius, math.Cbrt(cell.Volume()/float64(len(positions))))
	var reach Frac
	for axis, normal := range cell.Reciprocal() {
		g.bins[axis] = min(max(int(1/(normal.Norm()*width)), 1), maxBins)
		reach[axis] = radius * normal.Norm()
	}
	g.first = make([]int32, g.bins[0]*g.bins[1]*g.bins[2])
	for atom, f := range positions {
		g.insert(atom, f, reach)
	}
	return g
}

func (g *grid) insert(atom int, f, reach Frac) {
	var low, high [3]int
	for axis, n := range g.bins {
		low[axis] = int(math.Floor((f[axis] - reach[axis]) * float64(n)))
		high[axis] = int(math.Floor((f[axis] + reach[axis]) * float64(n)))
	}
	// fold brings a bin into the cell, and moves the atom along with it.
	fold := func(axis, bin int) (int, float64) {
		n := g.bins[axis]
		inside := (bin%n + n) % n
		return inside, f[axis] - float64((bin-inside)/n)
	}
	for i := low[0]; i <= high[0]; i++ {
		binX, x := fold(0, i)
		for j := low[1]; j <= high[1]; j++ {
			binY, y := fold(1, j)
			for k := low[2]; k <= high[2]; k++ {
				binZ, z := fold(2, k)
				first := &g.first[(binX*g.bins[1]+binY)*g.bins[2]+binZ]
				g.images = append(g.images, image{g.cell.Cart(Frac{x, y, z}), int32(atom), *first})
				*first = int32(len(g.images) - 1)
			}
		}
	}
}

// locate returns the point wrapped into the cell, and the first image of its bin.
func (g *grid) locate(f Frac) (Cart, int32) {
	// This is the inner loop of comparison, and Go keeps scalars in registers but not arrays.
	x, y, z := f[0]-math.Floor(f[0]), f[1]-math.Floor(f[1]), f[2]-math.Floor(f[2])
	along := func(v float64, n int) int { return min(max(int(v*float64(n)), 0), n-1) }
	bin := (along(x, g.bins[0])*g.bins[1]+along(y, g.bins[1]))*g.bins[2] + along(z, g.bins[2])
	a, b, c := &g.cell[0], &g.cell[1], &g.cell[2]
	return Cart{x*a[0] + y*b[0] + z*c[0], x*a[1] + y*b[1] + z*c[1], x*a[2] + y*b[2] + z*c[2]}, g.first[bin]
}

// nearest returns the closest atom of a kind within the radius and the vector to it, or −1.
func (g *grid) nearest(f Frac, kind siteKind, kinds []siteKind) (atom int, vector Cart) {
	atom, least := -1, g.radius*g.radius
	from, i := g.locate(f)
	for ; i != 0; i = g.images[i].next {
		if im := &g.images[i]; kinds[im.atom] == kind {
			x, y, z := im.at[0]-from[0], im.at[1]-from[1], im.at[2]-from[2]
			if square := x*x + y*y + z*z; square <= least {
				atom, vector, least = int(im.atom), Cart{x, y, z}, square
			}
		}
	}
	return atom, vector
}

// around visits every image within the radius of an atom, but for the atom itself.
func (g *grid) around(atom int, f Frac, visit func(other int, vector Cart, square float64)) {
	from, i := g.locate(f)
	for ; i != 0; i = g.images[i].next {
		im := &g.images[i]
		x, y, z := im.at[0]-from[0], im.at[1]-from[1], im.at[2]-from[2]
		square := x*x + y*y + z*z
		if square <= g.radius*g.radius && (int(im.atom) != atom || square > 1e-12) {
			visit(int(im.atom), Cart{x, y, z}, square)
		}
	}
}

// inReducedCell returns the reduced cell and the positions wrapped into it.
func inReducedCell(cell Cell, positions []Frac) (Cell, []Frac) {
	reduced := cell.Reduced()
	change := basisChange{reduced.Frac(cell[0]), reduced.Frac(cell[1]), reduced.Frac(cell[2])}.rounded()
	moved := make([]Frac, len(positions))
	for i, f := range positions {
		moved[i] = change.apply(f).Wrap()
	}
	return reduced, moved
}
