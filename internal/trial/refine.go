package trial

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/com"
	"github.com/comlmp/comlmp/internal/descent"
	"github.com/comlmp/comlmp/internal/tune"
	"github.com/comlmp/comlmp/xrd"
)

// Score ranks a structure by its energy in eV per atom and its misfit; lower is better. The misfit
// counts by its ratios, as in a likelihood with unknown errors, down to a floor below which it tells
// nothing more.
func Score(energy, misfit float64, hasIntensities bool) float64 {
	if hasIntensities {
		return energy + tune.T("lrank", 0.2)*math.Log(misfit+tune.T("floor", 0.003))
	}
	return energy + 0.1*math.Log(misfit+0.03)
}

// restrained returns the misfit with the energy as its restraint, in the form of Score: the better
// the data can be fitted, the more they lead.
func (t *trial) restrained(energy com.Cost, misfit *xrd.Misfit) com.Cost {
	weight, floor := tune.T("lref", 0.1)*float64(t.template.Len()), tune.T("floor", 0.003)
	cost, pull := t.pinned(misfit.Evaluate), make([]float64, 3*t.template.Len())
	return func(x, gradient []float64) (float64, error) {
		e, err := energy(x, gradient)
		if err != nil {
			return 0, err
		}
		m, err := cost(x, pull)
		floats.AddScaled(gradient, weight/(m+floor), pull)
		return e + weight*math.Log(m+floor), err
	}
}

// refine fits the atoms and the displacement parameter to the intensities, in turn.
func (t *trial) refine(x []float64) error {
	t.phase = "refine"
	t.precise.Correct(thermal(tune.T("b", 0.7)))
	if _, err := descent.Minimize(t.restrained(t.counted(t.fast), t.precise), x, 0.1, int(tune.T("r1", 40))); err != nil {
		return err
	}
	fitDisplacement(t.precise, x)
	_, err := descent.Minimize(t.restrained(t.counted(t.fast), t.precise), x, relaxedForce, int(tune.T("r2", 80)))
	return err
}
