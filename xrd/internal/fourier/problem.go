package fourier

import (
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// Species is a set of atoms that scatter alike.
type Species struct {
	// Atoms lists their places among all the atoms.
	Atoms []int
	// FormFactors has a value for each reflection.
	FormFactors []float64
}

// Problem is what stays fixed during a sum's life.
type Problem struct {
	Cell    crystal.Cell
	HKL     [][3]int
	Species []Species
	// Occupancies has a value for each atom.
	Occupancies []float64
}

// NewProblem takes all of a structure but its positions. form gives an element's form factor at
// the rth reflection.
func NewProblem(s crystal.Structure, hkl [][3]int, form func(e crystal.Element, r int) float64) Problem {
	p := Problem{Cell: s.Cell, HKL: hkl, Occupancies: s.Occupancies}
	if p.Occupancies == nil {
		p.Occupancies = slices.Repeat([]float64{1}, s.Len())
	}
	for _, element := range s.Formula().Elements() {
		var kind Species
		for atom, e := range s.Elements {
			if e == element {
				kind.Atoms = append(kind.Atoms, atom)
			}
		}
		for r := range hkl {
			kind.FormFactors = append(kind.FormFactors, form(element, r))
		}
		p.Species = append(p.Species, kind)
	}
	return p
}
