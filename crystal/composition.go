package crystal

import (
	"math"
	"strconv"
	"strings"
)

// Share is one element of a composition with its amount.
type Share struct {
	Element Element `json:"element"`
	Amount  float64 `json:"amount"`
}

// Composition is a formula whose amounts need not be whole, as in Mg1.8Fe0.2SiO4. Each element appears once.
type Composition []Share

// Composition returns the same amounts.
func (f Formula) Composition() Composition {
	c := make(Composition, len(f))
	for i, t := range f {
		c[i] = Share{t.Element, float64(t.Count)}
	}
	return c
}

// Whole returns the composition as a formula, if all its amounts are whole.
func (c Composition) Whole() (f Formula, ok bool) {
	for _, s := range c {
		if math.Abs(s.Amount-math.Round(s.Amount)) > 1e-9 || s.Amount < 0.5 {
			return nil, false
		}
		f = append(f, Term{s.Element, int(math.Round(s.Amount))})
	}
	return f, true
}

// Plus returns c with n times d added. It may change c.
func (c Composition) Plus(n float64, d ...Share) Composition {
next:
	for _, s := range d {
		for i := range c {
			if c[i].Element == s.Element {
				c[i].Amount += n * s.Amount
				continue next
			}
		}
		c = append(c, Share{s.Element, n * s.Amount})
	}
	return c
}

// Amount returns that of an element, or 0.
func (c Composition) Amount(e Element) float64 {
	for _, s := range c {
		if s.Element == e {
			return s.Amount
		}
	}
	return 0
}

// Total returns the number of atoms.
func (c Composition) Total() (atoms float64) {
	for _, s := range c {
		atoms += s.Amount
	}
	return atoms
}

// String returns the composition to three decimals, as in "Mg1.8Fe0.2SiO4".
func (c Composition) String() string {
	var b strings.Builder
	for _, s := range c {
		b.WriteString(s.Element.String())
		if amount := math.Round(1000*s.Amount) / 1000; amount != 1 {
			b.WriteString(strconv.FormatFloat(amount, 'f', -1, 64))
		}
	}
	return b.String()
}

// Mass returns the mass in g/mol.
func (c Composition) Mass() (mass float64) {
	for _, s := range c {
		mass += s.Amount * s.Element.Mass()
	}
	return mass
}
