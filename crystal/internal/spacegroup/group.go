package spacegroup

import (
	"fmt"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// MaxOrder is the most operations that a group may have: those of Fm-3m in a 2×2×2 supercell.
const MaxOrder = 8 * 192

// Group lists operations, the identity first, that are closed under products up to lattice translations.
type Group []Operation

// Generate returns the smallest group that holds the operations, which keep their order.
func Generate(operations ...Operation) (Group, error) {
	var (
		closed     growingGroup
		generators []Operation
	)
	closed.add(Identity)
	for _, o := range operations {
		if !closed.add(o) {
			continue
		}
		generators = append(generators, o)
		for i := 0; i < len(closed.list); i++ {
			for _, generator := range generators {
				closed.add(generator.after(closed.list[i]))
			}
			if len(closed.list) > MaxOrder || len(closed.byRotation) > maxRotations {
				return nil, fmt.Errorf("with %s the symmetry operators form no space group of up to %d operations; look for a mistyped one", o, MaxOrder)
			}
		}
	}
	var ordered growingGroup
	for _, o := range slices.Concat([]Operation{Identity}, operations, closed.list) {
		ordered.add(o)
	}
	return ordered.list, nil
}

// maxRotations is the order of the largest point group.
const maxRotations = 48

type growingGroup struct {
	list       Group
	byRotation map[[3][3]int]Group
}

// add reports whether o is new.
func (g *growingGroup) add(o Operation) bool {
	if g.byRotation[o.Rotation].has(o) {
		return false
	}
	if g.byRotation == nil {
		g.byRotation = map[[3][3]int]Group{}
	}
	g.list, g.byRotation[o.Rotation] = append(g.list, o), append(g.byRotation[o.Rotation], o)
	return true
}

func (g Group) has(o Operation) bool { return slices.ContainsFunc(g, o.equals) }

// Contains reports whether every operation of h is in g.
func (g Group) Contains(h Group) bool {
	return !slices.ContainsFunc(h, func(o Operation) bool { return !g.has(o) })
}

// Centring returns the translations of the lattice type P, A, B, C, I, F or R (obverse).
func Centring(letter byte) (translations []Operation, ok bool) {
	shifts, ok := map[byte][]crystal.Frac{
		'P': nil, 'A': {{0, .5, .5}}, 'B': {{.5, 0, .5}}, 'C': {{.5, .5, 0}}, 'I': {{.5, .5, .5}},
		'F': {{0, .5, .5}, {.5, 0, .5}}, 'R': {{2. / 3, 1. / 3, 1. / 3}},
	}[letter]
	for _, shift := range shifts {
		translations = append(translations, Operation{Identity.Rotation, shift})
	}
	return translations, ok
}

// Misfit returns the largest change that an operation makes to a scalar product of the cell's
// vectors, relative to their lengths. It is zero when the cell has the symmetry of the group.
func (g Group) Misfit(cell crystal.Cell) float64 {
	worst := 0.0
	for _, o := range g {
		var turned crystal.Cell
		for i := range turned {
			turned[i] = cell.Cart(crystal.Frac{float64(o.Rotation[0][i]), float64(o.Rotation[1][i]), float64(o.Rotation[2][i])})
			for j := range i + 1 {
				worst = max(worst, math.Abs(turned[i].Dot(turned[j])-cell[i].Dot(cell[j]))/(cell[i].Norm()*cell[j].Norm()))
			}
		}
	}
	return worst
}

// Orbit returns the distinct images of a site, wrapped, the site itself first. Images within merge Å
// of each other, or within the rounding of 1/3 to 0.333, are one: the site is then moved onto the
// special position between them.
func (g Group) Orbit(cell crystal.Cell, site crystal.Frac, merge float64) []crystal.Frac {
	const rounding, exact = 2.1e-3, 1e-6
	// The operations that nearly fix a site need not be a group at first, so averaging is repeated.
	for range 5 {
		var sum crystal.Cart
		n := 0.0
		for _, o := range g {
			if d := Offset(site, o.Apply(site)); within(d, rounding) || cell.Cart(d).Norm() < merge {
				sum, n = sum.Add(crystal.Cart(d)), n+1
			}
		}
		if site = crystal.Frac(crystal.Cart(site).Add(sum.Scale(1 / n))); within(crystal.Frac(sum), 1e-12) {
			break
		}
	}
	var orbit []crystal.Frac
	for _, o := range g {
		image := tidy(o.Apply(site))
		if !slices.ContainsFunc(orbit, func(f crystal.Frac) bool { return within(Offset(f, image), exact) }) {
			orbit = append(orbit, image)
		}
	}
	return orbit
}

// tidy wraps f, so that rounding error leaves 0 as 0 and not as 0.99999….
func tidy(f crystal.Frac) crystal.Frac {
	f = f.Wrap()
	for i, v := range f {
		if v < 1e-9 || v > 1-1e-9 {
			f[i] = 0
		}
	}
	return f
}

// Separation returns the distance in Å between two positions that nearly coincide, up to lattice
// translations. For others it is an upper bound.
func Separation(cell crystal.Cell, a, b crystal.Frac) float64 { return cell.Cart(Offset(a, b)).Norm() }

// Offset returns b − a with each coordinate between −1/2 and 1/2.
func Offset(a, b crystal.Frac) crystal.Frac {
	x, y, z := b[0]-a[0], b[1]-a[1], b[2]-a[2]
	return crystal.Frac{x - math.RoundToEven(x), y - math.RoundToEven(y), z - math.RoundToEven(z)}
}

func within(d crystal.Frac, limit float64) bool {
	return math.Abs(d[0]) <= limit && math.Abs(d[1]) <= limit && math.Abs(d[2]) <= limit
}
