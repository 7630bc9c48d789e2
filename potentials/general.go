package potentials

import (
	"math"

	"github.com/comlmp/comlmp/lmp"
)

// The general potential is defined by its forces, which are positive where they repel:
//
//	F(r) = (coulomb + repulsion·exp((contact − r)/width)) · shield(r)
//
// shield(r) is e²/4πε₀r² made to vanish at the cutoff. Ions and soft spheres differ only in how
// they choose the four constants.
type generalPair struct{ coulomb, repulsion, contact, width, hump float64 }

// generalModel is a rule that gives each pair of atom types its constants.
type generalModel interface {
	pair(i, j int) generalPair
	cutoff() float64
}

const (
	// A repulsion beyond softForce, in eV/Å, levels off at twice that value.
	softForce = 15.0
	// Within about overlapRadius, in Å, every force falls to zero with the distance.
	overlapRadius = 0.2
)

// dampedForce is the force of the potential erfc(αr)/r.
func dampedForce(alpha, r float64) float64 {
	return (math.Erfc(alpha*r)/r + 2*alpha/math.SqrtPi*math.Exp(-alpha*alpha*r*r)) / r
}

// force has Fennell and Gezelter's damped shifted force as its shield.
func (p generalPair) force(cutoff float64) radial {
	alpha := T("al", 2.41) / cutoff
	shift := dampedForce(alpha, cutoff)
	return func(r float64) float64 {
		x := (r - p.contact - T("hx", .6)) / T("hs", .35)
		f := (p.coulomb + p.repulsion*math.Exp((p.contact-r)/p.width) + p.hump*x*math.Exp(-x*x/2)) * coulombConstant * (dampedForce(alpha, r) - shift)
		if f > softForce {
			f = softForce * (1 + math.Tanh(f/softForce-1))
		}
		return f * math.Tanh(r/overlapRadius)
	}
}

func (s Spec) general() lmp.Model {
	var rule generalModel = newSoftSpheres(s.Elements, s.Counts)
	if s.OxidationStates != nil {
		rule = newIons(s.Elements, s.Counts, s.OxidationStates)
	}
	m := lmp.Model{Elements: s.Elements, Commands: []string{"pair_style table spline 1000"}}
	cutoff := rule.cutoff()
	addTables(&m, func(i, j int) pairTable { return tabulateForce(rule.pair(i, j).force(cutoff), cutoff) })
	return m
}
