package trial

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/com"
	"github.com/comlmp/comlmp/search/internal/descent"
	"github.com/comlmp/comlmp/xrd"
)

// The misfit M counts as weight·log(M + floor), like a likelihood with unknown errors: by its ratios,
// down to a floor below which it tells nothing more. Weights are in eV per atom.
const (
	intensityFloor, positionFloor = 0.003, 0.03
	rankingWeight, positionWeight = 0.2, 0.1
	// refinementWeight is lower than rankingWeight since, without symmetry, a refinement has more
	// coordinates than the pattern has lines.
	refinementWeight = 0.1
)

// energyWeight scales the energy where it competes with intensities. Soft spheres know nothing of multiple
// bonds, and at full strength would stretch that of the C₂ in CaC₂ by a third.
func (p *Problem) energyWeight() float64 {
	if p.Potential.General() && p.Potential.OxidationStates == nil {
		return 0.15
	}
	return 1
}

// Score ranks a structure by its energy in eV per atom and its misfit; lower is better.
func (p *Problem) Score(energy, misfit float64) float64 {
	if p.Data.HasIntensities {
		return p.energyWeight()*energy + rankingWeight*math.Log(misfit+intensityFloor)
	}
	return energy + positionWeight*math.Log(misfit+positionFloor)
}

// restrained returns the misfit with the energy as its restraint. The better the data can be fitted,
// and the lower the weight of the energy, the more they lead.
func (t *trial) restrained(energy com.Cost, misfit *xrd.Misfit, energyWeight float64) com.Cost {
	weight := refinementWeight * float64(t.template.Len()) / (energyWeight * t.problem.energyWeight())
	cost, pull := t.pinned(misfit.Evaluate), make([]float64, 3*t.template.Len())
	return func(x, gradient []float64) (float64, error) {
		e, err := energy(x, gradient)
		if err != nil {
			return 0, err
		}
		m, err := cost(x, pull)
		floats.AddScaled(gradient, weight/(m+intensityFloor), pull)
		return e + weight*math.Log(m+intensityFloor), err
	}
}

// refine fits the displacement parameter and the atoms to the intensities, in turn and twice.
func (t *trial) refine(x []float64) error {
	cost := t.restrained(t.counted(t.fast), t.precise, 1)
	for _, tolerance := range []float64{quenchedForce, relaxedForce} {
		fitDisplacement(t.precise, x)
		if _, err := descent.Minimize(cost, x, tolerance, relaxLimit/3); err != nil {
			return err
		}
	}
	return nil
}
