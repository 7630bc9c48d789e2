package report

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/potentials"
)

const (
	// A bond of length r has the valence exp((R₀ − r)/softness) (Brown and Altermatt, Acta Cryst. B41, 244, 1985).
	softness = 0.37
	// valenceReach, in Å, takes in the bonds of large cations. Weaker bonds than leastValence do not count.
	valenceReach, leastValence = 3.8, 0.02
)

// valenceSums returns the bond-valence sum of some atoms. It is 0 for hydrogen, whose bonds are left out,
// and in a structure without anions.
func valenceSums(s crystal.Structure, atoms []int) []float64 {
	neighbours := s.Neighbours(valenceReach)
	anion := make([]bool, s.Len())
	for i := range anion {
		anion[i] = isAnion(s, i, neighbours[i])
	}
	sums := make([]float64, s.Len())
	for i, e := range s.Elements {
		if anion[i] || e.String() == "H" {
			continue
		}
		bonds := slices.DeleteFunc(neighbours[i], func(n crystal.Neighbour) bool { return !anion[n.Index] })
		// R₀ depends a little on the cation's state, for which its own sum is the best guess.
		state, valences := 3.0, make([]float64, len(bonds))
		for range 3 {
			sums[i] = 0
			for k, n := range bonds {
				if valences[k] = math.Exp((potentials.UnitBondLength(e, state, s.Elements[n.Index]) - n.Distance) / softness); valences[k] < leastValence {
					valences[k] = 0
				}
				sums[i] += valences[k] * s.Occupancy(n.Index)
			}
			state = sums[i]
		}
		for k, n := range bonds {
			sums[n.Index] += valences[k] * s.Occupancy(i)
		}
	}
	picked := make([]float64, len(atoms))
	for k, i := range atoms {
		picked[k] = sums[i]
	}
	return picked
}

// isAnion is true of oxygen and fluorine, and of the other non-metals unless they are bonded to those, as in a sulfate.
func isAnion(s crystal.Structure, atom int, neighbours []crystal.Neighbour) bool {
	const covalentSlack = 0.25 // Å
	hardest := func(e crystal.Element) bool { return e.String() == "O" || e.String() == "F" }
	e := s.Elements[atom]
	return hardest(e) || slices.Contains([]string{"N", "S", "Cl", "Se", "Br", "Te", "I"}, e.String()) &&
		!slices.ContainsFunc(neighbours, func(n crystal.Neighbour) bool {
			other := s.Elements[n.Index]
			return hardest(other) && n.Distance < e.CovalentRadius()+other.CovalentRadius()+covalentSlack && n.Distance > e.CovalentRadius()
		})
}
