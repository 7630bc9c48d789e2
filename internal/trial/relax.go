package trial

import (
	"context"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/descent"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/potentials"
)

const (
	// tightForce, in eV/Å, ends a relaxation that the user asked for.
	tightForce = 1e-3
	tightLimit = 3000
)

// Relaxed is a local minimum of the energy.
type Relaxed struct {
	Structure crystal.Structure `json:"structure"`
	// Energy is that of the whole cell in eV, and MaxForce is in eV/Å.
	Energy      float64 `json:"energy"`
	MaxForce    float64 `json:"max_force"`
	Evaluations int     `json:"evaluations"`
	Converged   bool    `json:"converged"`
}

// Relax moves the atoms, and with variableCell the cell too, to the nearest minimum of the energy.
func Relax(ctx context.Context, s crystal.Structure, spec potentials.Spec, variableCell bool) (Relaxed, error) {
	instance, err := load(s, spec.Exact())
	if err != nil {
		return Relaxed{}, err
	}
	defer instance.Close()
	if variableCell {
		return relaxCell(ctx, instance, s, tightForce)
	}
	x, evaluations := s.Coordinates(), 0
	end, err := descent.Minimize(func(x, gradient []float64) (float64, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		evaluations++
		return instance.Evaluate(x, gradient)
	}, x, tightForce, tightLimit)
	return Relaxed{s.WithCoordinates(x), end.Value, end.MaxForce, evaluations, end.Converged}, err
}

func load(s crystal.Structure, model lmp.Model) (*lmp.Instance, error) {
	instance, err := lmp.Start()
	if err != nil {
		return nil, err
	}
	if err := instance.Load(s, model); err != nil {
		instance.Close()
		return nil, err
	}
	return instance, nil
}

// relaxCell relaxes atoms and cell at zero pressure, and leaves the instance with some other cell.
func relaxCell(ctx context.Context, instance *lmp.Instance, s crystal.Structure, tolerance float64) (Relaxed, error) {
	strained := strainedCell{s, instance, math.Sqrt(float64(s.Len())) * 1.5}
	v, evaluations := append(s.Coordinates(), make([]float64, 9)...), 0
	end, err := descent.Minimize(func(v, gradient []float64) (float64, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		evaluations++
		return strained.energy(v, gradient)
	}, v, tolerance, tightLimit)
	relaxed, _ := strained.structure(v)
	return Relaxed{relaxed, end.Value, end.MaxForce, evaluations, end.Converged}, err
}

// strainedCell is the energy as a function of the coordinates in the unstrained cell, followed by
// the nine components of the strain.
type strainedCell struct {
	start    crystal.Structure
	instance *lmp.Instance
	// length, in Å, multiplies the strain so that it is about as stiff as a coordinate.
	length float64
}

// structure also returns the deformation 1 + ε, whose rows are the images of the unit vectors.
func (c strainedCell) structure(v []float64) (crystal.Structure, crystal.Cell) {
	n := len(v) - 9
	var deformation crystal.Cell
	for i := range deformation {
		deformation[i] = crystal.Cart(v[n+3*i:]).Scale(1 / c.length)
		deformation[i][i]++
	}
	s := c.start.WithCoordinates(v[:n])
	for i, edge := range s.Cell {
		s.Cell[i] = deformation.Cart(crystal.Frac(edge))
	}
	return s, deformation
}

func (c strainedCell) energy(v, gradient []float64) (float64, error) {
	n := len(v) - 9
	s, deformation := c.structure(v)
	if err := c.instance.SetCell(s.Cell); err != nil {
		return 0, err
	}
	energy, stress, err := c.instance.Stress(s.Coordinates(), gradient[:n])
	if err != nil {
		return 0, err
	}
	for g := range slices.Chunk(gradient[:n], 3) {
		force := crystal.Cart(g)
		for i, row := range deformation {
			g[i] = row.Dot(force)
		}
	}
	for i, row := range deformation.Reciprocal() {
		for j := range 3 {
			gradient[n+3*i+j] = row.Dot(stress[j]) * s.Cell.Volume() / c.length
		}
	}
	return energy, nil
}
