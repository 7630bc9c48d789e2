package xrd

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// Calculator evaluates the structure factors F = Σⱼ fⱼ exp(2πi g·xⱼ) of fixed reflections as the
// atoms move. It is not safe for concurrent use.
type Calculator struct {
	reciprocal  crystal.Cell
	hkl         [][3]int
	scattering  [][]float64 // by atom, then reflection; atoms of one element share a row
	occupancies []float64
	powers      [3][]complex128
	x           []float64
	factors     []complex128
}

// NewCalculator returns a calculator for atoms of these elements, at rest, and for these
// reflections of the cell, in any order.
func NewCalculator(cell crystal.Cell, elements []crystal.Element, reflections []Reflection) *Calculator {
	return newCalculator(cell, elements, nil, reflections)
}

func newCalculator(cell crystal.Cell, elements []crystal.Element, occupancies []float64, reflections []Reflection) *Calculator {
	c := &Calculator{reciprocal: cell.Reciprocal(), occupancies: occupancies,
		x: make([]float64, 3*len(elements)), factors: make([]complex128, len(reflections))}
	if occupancies == nil {
		c.occupancies = slices.Repeat([]float64{1}, len(elements))
	}
	var limit [3]int
	for _, r := range reflections {
		c.hkl = append(c.hkl, r.HKL)
		for axis, n := range r.HKL {
			limit[axis] = max(limit[axis], n, -n)
		}
	}
	for axis, n := range limit {
		c.powers[axis] = make([]complex128, 2*n+1)
	}
	rows := map[crystal.Element][]float64{}
	for _, e := range elements {
		if rows[e] == nil {
			for _, r := range reflections {
				rows[e] = append(rows[e], FormFactor(e, 0.5/r.D))
			}
		}
		c.scattering = append(c.scattering, rows[e])
	}
	return c
}

func (c *Calculator) setPowers(atom int) {
	for axis, p := range c.powers {
		step, middle := cmplx.Rect(1, 2*math.Pi*c.reciprocal[axis].Dot(crystal.Cart(c.x[3*atom:]))), len(p)/2
		p[middle] = 1
		for n := 1; n <= middle; n++ {
			p[middle+n] = p[middle+n-1] * step
			p[middle-n] = cmplx.Conj(p[middle+n])
		}
	}
}

// Squares writes each reflection's |F|², in electrons², for atoms at the Cartesian coordinates x.
func (c *Calculator) Squares(x, out []float64) {
	copy(c.x, x)
	clear(c.factors)
	a, b, l := c.powers[0], c.powers[1], c.powers[2]
	for atom, f := range c.scattering {
		c.setPowers(atom)
		for r, n := range c.hkl {
			c.factors[r] += complex(f[r]*c.occupancies[atom], 0) * a[len(a)/2+n[0]] * b[len(b)/2+n[1]] * l[len(l)/2+n[2]]
		}
	}
	for r, f := range c.factors {
		out[r] = real(f)*real(f) + imag(f)*imag(f)
	}
}

// Gradient writes the gradient of Σ weights[r]·|F_r|² at the x of the last call of Squares.
func (c *Calculator) Gradient(weights, grad []float64) {
	a, b, l := c.powers[0], c.powers[1], c.powers[2]
	for atom, f := range c.scattering {
		c.setPowers(atom)
		var sum crystal.Frac
		for r, n := range c.hkl {
			t := f[r] * weights[r] * imag(cmplx.Conj(c.factors[r])*a[len(a)/2+n[0]]*b[len(b)/2+n[1]]*l[len(l)/2+n[2]])
			sum = crystal.Frac{sum[0] + t*float64(n[0]), sum[1] + t*float64(n[1]), sum[2] + t*float64(n[2])}
		}
		g := c.reciprocal.Cart(sum).Scale(-4 * math.Pi * c.occupancies[atom])
		copy(grad[3*atom:], g[:])
	}
}
