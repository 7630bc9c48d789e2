package potentials

import (
	"math"
)

// ionicRestraints are Pauling's rules in the form of the bond-valence model (Brown and Altermatt,
// Acta Cryst. B41, 244, 1985). The repulsion between anions gives groups such as SO₄ their shape.
type ionicRestraints struct {
	species []Species
	// spare is the valence for each anion that no cation satisfies. Hydrogen takes it up.
	spare float64
	// edge is the shortest distance between two oxygen atoms of any cation's polyhedron.
	edge float64
	// firmness is below 1 where the anions are large and soft, and the rules hold less well.
	firmness float64
}

const (
	// sumStiffness, over the oxidation state, multiplies the squared error of a valence sum.
	sumStiffness = 5
	// Stiffnesses of walls are per Å².
	bondStiffness, clashStiffness = 16, 10
	anionStiffness                = 3.6
	cationStiffness               = 2.2
	// evenness favours many weak bonds over a few strong ones, which offsets the anions' repulsion.
	evenness = 0.5
	// Evenness and the anions' repulsion lengthen bonds. contractionForce, for each valence unit, makes up for that.
	contractionForce = 1.0
	// Anions' sums hold less well than cations'. Below the sum of hydroxyl, they may be those of water.
	anionSumShare, waterShare = 0.75, 0.12
	// sumWidth, times the root of the oxidation state, is the error beyond which a sum's strain grows linearly.
	sumWidth = 0.42
	// oxygenContact, in Å, is where two oxygen atoms begin to repel.
	oxygenContact = 2.85
	// An oxygen atom that has more than leastSpare to spare on average may be a hydroxyl group.
	leastSpare = 0.03
)

func newIonicRestraints(species []Species) ionicRestraints {
	m := ionicRestraints{species: species, edge: 2.55}
	var charge, anions, hard float64
	for _, s := range species {
		count := float64(s.Count)
		charge += count * s.State()
		if isProton(s) {
			continue
		}
		if s.State() > 0 {
			m.edge = min(m.edge, 0.97*1.633*s.typicalLength(oxygen))
		} else if anions += count; s.Element() == oxygen || s.Element() == fluorine {
			hard += count
		}
	}
	m.spare, m.firmness, m.edge = -charge/anions, 0.4+0.6*min(1, 2*hard/anions), max(m.edge, 2.1)
	return m
}

func isProton(s Species) bool { return s.Element() == hydrogen && s.State() > 0 }

// protonPair keeps a proton, which lies on the surface of its anion, so many Å from a cation.
func protonPair(least float64) pairRestraint {
	const margin = 0.4
	return pairRestraint{nil, wall(least, clashStiffness).plus(wall(least+margin, cationStiffness)), least + margin, 0.8 * least}
}

// bondsToItself reports whether a cation has electrons left for a bond to its like, as in oxalate.
func bondsToItself(s Species) bool { return s.Element() == carbon && s.State() > 0 && s.State() < 3.5 }

func (m ionicRestraints) sum(centre int) func(float64) float64 {
	s := m.species[centre]
	valence := math.Abs(s.State())
	if bondsToItself(s) {
		valence = 4
	}
	stiffness, width := m.firmness*sumStiffness/valence, sumWidth*math.Sqrt(valence)
	low, high, below, contraction := 0.97*valence, 1.03*valence, 1.0, 0.0
	switch {
	case s.State() > 0 && s.isIrregular():
		stiffness /= 2
	case s.State() > 0:
		contraction = m.firmness * contractionForce
	case s.State() < 0 && m.spare > leastSpare && s.Element() != fluorine:
		low, below = valence-1, waterShare
	case s.State() < 0:
		stiffness *= anionSumShare
		high -= min(m.spare, 0)
	}
	return func(sum float64) float64 {
		return stiffness*(below*softSquare(low-sum, width)+softSquare(sum-high, width)) - contraction*width*math.Tanh((sum-valence)/width)
	}
}

func (m ionicRestraints) pair(centre, neighbour int) pairRestraint {
	a, b := m.species[centre], m.species[neighbour]
	switch {
	case a.State() < 0 && b.State() < 0:
		return m.anions(a, b)
	case a.State() < 0:
		return m.bond(b, a)
	case b.State() < 0:
		return m.bond(a, b)
	case centre == neighbour && bondsToItself(a):
		const single = 1.54
		return pairRestraint{bondValence(single, single-0.3, single+1), wall(single-0.05, bondStiffness), single + 1, single - 0.3}
	case isProton(a) && isProton(b):
		return protonPair(1.5)
	case isProton(a) || isProton(b):
		return protonPair(2)
	}
	return m.cations(a, b)
}

func (m ionicRestraints) bond(cation, anion Species) pairRestraint {
	strongest := 1.15*cation.typicalValence() + 0.25
	if cation.isIrregular() {
		strongest = max(strongest, min(0.55*cation.State(), 2))
	}
	if isProton(cation) {
		strongest = 1.05
	}
	unit := cation.bondLength(anion.Element())
	shortest, reach := unit-valenceWidth*math.Log(strongest), cation.typicalLength(anion.Element())+1.15
	valence, repulsion, typical := bondValence(unit, shortest-0.1, reach), wall(shortest, m.firmness*bondStiffness), cation.typicalValence()
	if !cation.isIrregular() {
		repulsion = repulsion.plus(func(r float64) float64 { return m.firmness * evenness * valence(r) * (valence(r)/typical - 1) })
	}
	return pairRestraint{valence, repulsion, reach, 0.85 * shortest}
}

func (m ionicRestraints) anions(a, b Species) pairRestraint {
	// Lengths are those for two oxygen atoms, and grow with the anions.
	larger := 0.85 * (elementTable[a.Element()].size + elementTable[b.Element()].size - 2*elementTable[oxygen].size)
	contact, edge := oxygenContact+larger, m.edge+larger
	return pairRestraint{nil, wall(contact, m.firmness*anionStiffness).plus(wall(edge, clashStiffness)), contact, 0.8 * edge}
}

// cations keep apart the more, the stronger their bonds: tetrahedra share corners, but octahedra may
// share edges or faces.
func (m ionicRestraints) cations(a, b Species) pairRestraint {
	product := min(a.typicalValence(), 1) * min(b.typicalValence(), 1)
	bond := (a.typicalLength(oxygen) + b.typicalLength(oxygen)) / 2
	contact, closest := bond*(1.35+0.55*math.Sqrt(product)), max(1.25*bond, 2.3)
	soft := wall(contact, m.firmness*m.firmness*cationStiffness*(1+5*product))
	return pairRestraint{nil, soft.plus(wall(closest, clashStiffness)), max(contact, closest), 0.85 * closest}
}
