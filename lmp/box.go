package lmp

import (
	"fmt"
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
)

// A thinner box would have LAMMPS fill the memory with periodic images, and a longer one with
// neighbour bins. Both are in Å.
const (
	minBoxEdge = 0.5
	maxBoxEdge = 1000
)

// box is a cell of the caller's lattice that LAMMPS accepts: right-handed, with a along x, b in the
// xy plane, and no tilt beyond half an edge. Its layout is that of shim_box.
type box struct {
	reciprocal crystal.Cell // in the caller's frame
	edges      crystal.Cell // in LAMMPS's frame
	axes       crystal.Cell // LAMMPS's x, y and z in the caller's frame
}

// CheckCell refuses a cell that is too thin or too long for LAMMPS. It does not start LAMMPS.
func CheckCell(cell crystal.Cell) error {
	_, err := newBox(cell)
	return err
}

func newBox(cell crystal.Cell) (box, error) {
	outOfRange := func() (box, error) {
		return box{}, fault.Input("the cell %.4g is %w for LAMMPS; it must be at least %g Å thick, and its edges below the limit of %d Å",
			cell.Parameters(), ErrOutOfRange, minBoxEdge, maxBoxEdge)
	}
	if v := cell.Volume(); !(v > minBoxEdge*minBoxEdge*minBoxEdge && v < maxBoxEdge*maxBoxEdge*maxBoxEdge) {
		return outOfRange()
	}
	reduced := cell.Reduced()
	x := reduced[0].Scale(1 / reduced[0].Norm())
	z := reduced[0].Cross(reduced[1])
	z = z.Scale(1 / z.Norm())
	b := box{axes: crystal.Cell{x, z.Cross(x), z}}
	for i, v := range reduced {
		for k := range i + 1 {
			b.edges[i][k] = v.Dot(b.axes[k])
		}
		if b.edges[i][i] < minBoxEdge || b.edges[i][i] > maxBoxEdge {
			return outOfRange()
		}
	}
	b.limitTilt(2, 1)
	b.limitTilt(2, 0)
	b.limitTilt(1, 0)
	for i, edge := range b.edges {
		reduced[i] = b.toCaller(edge)
	}
	b.reciprocal = reduced.Reciprocal()
	return b, nil
}

// limitTilt brings edge i within half of edge k along axis k. It also removes rounding errors,
// which would put a 120° cell over that limit and make a rectangular one triclinic.
func (b *box) limitTilt(i, k int) {
	length := b.edges[k][k]
	b.edges[i] = b.edges[i].Sub(b.edges[k].Scale(math.Round(b.edges[i][k] / length)))
	b.edges[i][k] = max(-length/2, min(length/2, b.edges[i][k]))
	if math.Abs(b.edges[i][k]) < 1e-13*length {
		b.edges[i][k] = 0
	}
}

func (b *box) toCaller(v crystal.Cart) crystal.Cart { return b.axes.Cart(crystal.Frac(v)) }

func (b *box) triclinic() bool { return b.edges[1][0] != 0 || b.edges[2][0] != 0 || b.edges[2][1] != 0 }

// region returns the arguments of the region command that has this shape.
func (b *box) region() string {
	e := b.edges
	if b.triclinic() {
		return fmt.Sprintf("prism 0 %v 0 %v 0 %v %v %v %v units box", e[0][0], e[1][1], e[2][2], e[1][0], e[2][0], e[2][1])
	}
	return fmt.Sprintf("block 0 %v 0 %v 0 %v units box", e[0][0], e[1][1], e[2][2])
}

// changeCommand turns a box of the same kind, triclinic or not, into this one.
func (b *box) changeCommand() string {
	e := b.edges
	lengths := fmt.Sprintf("x final 0 %v y final 0 %v z final 0 %v", e[0][0], e[1][1], e[2][2])
	if !b.triclinic() {
		return "change_box all " + lengths + " units box"
	}
	// LAMMPS checks the tilts after every keyword, so the old ones go first.
	return fmt.Sprintf("change_box all xy final 0 xz final 0 yz final 0 %s xy final %v xz final %v yz final %v units box",
		lengths, e[1][0], e[2][0], e[2][1])
}

// barPerEVPerCubicAngstrom is the factor that LAMMPS uses in metal units.
const barPerEVPerCubicAngstrom = 1.6021765e6

// stress turns LAMMPS's pressure tensor into the stress in the caller's frame, in eV/Å³.
func (b *box) stress(p [6]float64) (stress [3][3]float64) {
	rows := crystal.Cell{{p[0], p[3], p[4]}, {p[3], p[1], p[5]}, {p[4], p[5], p[2]}}
	for k, row := range rows {
		for i := range stress {
			term := b.toCaller(row).Scale(b.axes[k][i] / barPerEVPerCubicAngstrom)
			stress[i] = crystal.Cart(stress[i]).Sub(term)
		}
	}
	return stress
}
