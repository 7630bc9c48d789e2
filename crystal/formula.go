package crystal

import (
	"strconv"
	"strings"
)

// Term is one element of a formula with its number of atoms.
type Term struct {
	Element Element `json:"element"`
	Count   int     `json:"count"`
}

// Formula is a composition. Each element appears once.
type Formula []Term

func (f Formula) add(e Element, count int) Formula {
	for i := range f {
		if f[i].Element == e {
			f[i].Count += count
			return f
		}
	}
	return append(f, Term{e, count})
}

// Len returns the number of atoms.
func (f Formula) Len() int {
	n := 0
	for _, t := range f {
		n += t.Count
	}
	return n
}

// Elements returns each element once, in order.
func (f Formula) Elements() []Element {
	elements := make([]Element, len(f))
	for i, t := range f {
		elements[i] = t.Element
	}
	return elements
}

// Atoms returns the element of every atom, in order.
func (f Formula) Atoms() []Element {
	atoms := make([]Element, 0, f.Len())
	for _, t := range f {
		for range t.Count {
			atoms = append(atoms, t.Element)
		}
	}
	return atoms
}

// Times returns the formula with every count multiplied by z.
func (f Formula) Times(z int) Formula {
	out := make(Formula, len(f))
	for i, t := range f {
		out[i] = Term{t.Element, t.Count * z}
	}
	return out
}

// Reduced returns the formula with the smallest whole counts, and how many times f holds it.
func (f Formula) Reduced() (unit Formula, z int) {
	for _, t := range f {
		for n := t.Count; n != 0; {
			z, n = n, z%n
		}
	}
	for _, t := range f {
		unit = append(unit, Term{t.Element, t.Count / max(z, 1)})
	}
	return unit, z
}

// Mass returns the mass in g/mol.
func (f Formula) Mass() float64 {
	mass := 0.0
	for _, t := range f {
		mass += float64(t.Count) * t.Element.Mass()
	}
	return mass
}

// String returns the formula as in "Mg2SiO4".
func (f Formula) String() string {
	var b strings.Builder
	for _, t := range f {
		b.WriteString(t.Element.String())
		if t.Count != 1 {
			b.WriteString(strconv.Itoa(t.Count))
		}
	}
	return b.String()
}
