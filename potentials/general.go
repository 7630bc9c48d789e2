package potentials

import (
	"math"

	"github.com/comlmp/comlmp/lmp"
)

// generalPair is one pair of the general potential, which is defined by its force,
//
//	F(r) = (coulomb + repulsion·exp((contact − r)/width) + barrier·x·exp(−x²/2)) · shield(r),
//
// positive where it repels. shield(r) is the force between two unit charges, damped and shifted to
// vanish at the cutoff (Fennell and Gezelter, J. Chem. Phys. 124, 234104, 2006), and
// x = (r − contact − barrierOffset)/barrierWidth. The barrier parts bonded atoms from non-bonded ones.
//
// The constants of this file, of ions and of softSpheres were fitted together, so that known
// structures stay where they are. None depends on the compound.
type generalPair struct{ coulomb, repulsion, contact, width, barrier float64 }

// pairRule gives each pair of atom types its constants.
type pairRule interface {
	pair(i, j int) generalPair
	cutoff() float64
}

const (
	// shieldDamping is α times the cutoff.
	shieldDamping = 2.41
	// These are in Å.
	barrierOffset, barrierWidth = 0.6, 0.35
	// A repulsion beyond softForce, in eV/Å, levels off at twice that value.
	softForce = 15.0
	// Within about overlapRadius, in Å, every force falls to zero with the distance.
	overlapRadius = 0.2
)

// dampedForce is the force of the potential erfc(αr)/r.
func dampedForce(alpha, r float64) float64 {
	return (math.Erfc(alpha*r)/r + 2*alpha/math.SqrtPi*math.Exp(-alpha*alpha*r*r)) / r
}

func (p generalPair) force(cutoff float64) radial {
	alpha := shieldDamping / cutoff
	shift := dampedForce(alpha, cutoff)
	return func(r float64) float64 {
		x := (r - p.contact - barrierOffset) / barrierWidth
		f := p.coulomb + p.repulsion*math.Exp((p.contact-r)/p.width) + p.barrier*x*math.Exp(-x*x/2)
		f *= coulombConstant * (dampedForce(alpha, r) - shift)
		if f > softForce {
			f = softForce * (1 + math.Tanh(f/softForce-1))
		}
		return f * math.Tanh(r/overlapRadius)
	}
}

func (s Spec) general() lmp.Model {
	var rule pairRule = newSoftSpheres(s.Elements, s.Counts)
	if s.OxidationStates != nil {
		rule = newIons(s.Elements, s.Counts, s.OxidationStates)
	}
	m := lmp.Model{Elements: s.Elements, Commands: []string{"pair_style table spline 1000"}}
	cutoff := rule.cutoff()
	addTables(&m, func(i, j int) pairTable { return tabulateForce(rule.pair(i, j).force(cutoff), cutoff) })
	return m
}

func weightedMean(values []float64, weights []int) float64 {
	var sum, total float64
	for i, weight := range weights {
		sum, total = sum+float64(weight)*values[i], total+float64(weight)
	}
	return sum / total
}
