package trial

import (
	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd"
)

// Fitter compares structures with a problem's data.
type Fitter struct{ problem Problem }

// NewFitter returns a Fitter. It does not start LAMMPS.
func NewFitter(p Problem) (*Fitter, error) { return &Fitter{p}, nil }

// Fit compares a structure in any cell with the data.
func (f *Fitter) Fit(s crystal.Structure) (Fit, error) {
	d, err := xrd.NewCrystallinity(s.Cell, s.Elements, f.problem.Data)
	if err != nil {
		return Fit{}, err
	}
	m, err := newMisfit(s, f.problem.Data, 0.3, 0, 1)
	if err != nil {
		return Fit{}, err
	}
	x := s.Coordinates()
	return Fit{D: d.Evaluate(x, nil), Misfit: m.Evaluate(x, nil)}, nil
}
