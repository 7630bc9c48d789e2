package trial

import (
	"errors"

	"github.com/comlmp/comlmp/crystal"
)

// mostStrain stands for any strain that large, and for a structure that would collapse or fly apart.
const mostStrain = 0.5

// strain estimates by what share the potential would stretch every length of a structure, from the
// pressure at two sizes. It is large where the bonds do not suit the elements, and 0 without LAMMPS.
func (t *trial) strain(s crystal.Structure) (strain float64, err error) {
	if len(t.instances) == 0 {
		return 0, nil
	}
	const probe = 0.01
	instance, gradient := t.instances[0], make([]float64, 3*s.Len())
	defer func() { err = errors.Join(err, instance.SetCell(t.template.Cell)) }()
	var tension [2]float64
	for i, scale := range []float64{1, 1 + probe} {
		for axis, edge := range t.template.Cell {
			s.Cell[axis] = edge.Scale(scale)
		}
		if err := instance.SetCell(s.Cell); err != nil {
			return 0, err
		}
		t.evaluations++
		_, stress, err := instance.Stress(s.Coordinates(), gradient)
		if err != nil {
			return 0, err
		}
		tension[i] = (stress[0][0] + stress[1][1] + stress[2][2]) * s.Cell.Volume()
	}
	stiffness := max((tension[1]-tension[0])/probe, 1e-9)
	return min(max(-tension[0]/stiffness, -mostStrain), mostStrain), nil
}
