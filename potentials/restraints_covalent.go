package potentials

import (
	"math"
	"slices"
)

// covalentRestraints keep atoms at least a single bond apart, and give no non-metal more bonds to its
// like than the octet rule allows. They suit metals, molecules and anion pairs.
type covalentRestraints []Species

const (
	// Atoms repel gently up to packingMargin beyond a single bond, in Å.
	packingMargin, packingStiffness = 0.4, 2.0
	// A multiple bond is up to multipleBond shorter than a single one.
	multipleBond = 0.3
	boron, neon  = 5, 10
)

func (m covalentRestraints) sum(centre int) func(float64) float64 {
	e := m[centre].Element()
	if !formsAnions(e) || e == boron {
		return nil
	}
	most := -1.15 * float64(elementTable[e].ions[0].state)
	return func(sum float64) float64 { return 3 * softSquare(sum-most, 0.5) }
}

func (m covalentRestraints) pair(centre, neighbour int) pairRestraint {
	a, b := m[centre].Element(), m[neighbour].Element()
	single := oKeeffeBrese(a, b)
	shortest := single - 0.05
	if min(a, b) < neon && formsAnions(min(a, b)) {
		shortest = single - multipleBond
	}
	p := pairRestraint{repulsion: wall(shortest, bondStiffness), reach: single + packingMargin, closest: 0.85 * shortest}
	if !formsAnions(a) || !formsAnions(b) {
		p.repulsion = p.repulsion.plus(packingWall(single))
		return p
	}
	p.reach = single + 1.1
	if elementTable[b].electronegativity <= elementTable[a].electronegativity {
		p.valence = bondValence(single, shortest, p.reach)
	}
	return p
}

func packingWall(single float64) radial { return wall(single+packingMargin, packingStiffness) }

// PackingStrain returns the strain that a metal has for its density alone, as if its atoms were close-packed
// in so many Å³. That is over 1 in tungsten, and says nothing against it. It is 0 for anything but a metal.
func PackingStrain(species []Species, volume float64) float64 {
	if slices.ContainsFunc(species, func(s Species) bool { return formsAnions(s.Element()) }) {
		return 0
	}
	var atoms, touching float64
	for _, s := range species {
		atoms += float64(s.Count)
		touching += float64(s.Count) * math.Pow(oKeeffeBrese(s.Element(), s.Element()), 3) / math.Sqrt2
	}
	const pairsPerAtom = 6
	// Atoms that are nearer than a single bond do speak against the density.
	stretch, strain := max(1, math.Cbrt(volume/touching)), 0.0
	for _, s := range species {
		single := oKeeffeBrese(s.Element(), s.Element())
		strain += float64(s.Count) / atoms * pairsPerAtom * packingWall(single)(stretch*single)
	}
	return strain
}
