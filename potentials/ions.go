package potentials

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
)

// ions is the general potential of a compound whose oxidation states balance.
//
// A cation and an anion repel in proportion to the valence of their bond, s = exp((R₀ − r)/b)
// (Brown and Altermatt, Acta Cryst. B41, 244, 1985). The repulsions on an ion then balance its
// Madelung field where its bond valences sum to its oxidation state, so one rule gives the bond
// lengths of every coordination.
type ions struct {
	elements []crystal.Element
	counts   []int
	states   []float64
	charges  []float64
}

// Lengths are in Å.
const (
	// Charges grow only as this power of the oxidation state, and all compounds have one RMS charge.
	// With formal charges, the S–O bonds of a sulfate would be frozen while all else had melted.
	chargeExponent = 0.35
	rmsCharge      = 1.5

	// valenceWidth is b.
	valenceWidth = 0.37
	// A bond that has all of a cation's valence repels bondRepulsion·(R₀/typicalBond)^bondExponent
	// times as much as it attracts. A proton, with no core, repels less.
	bondRepulsion, typicalBond, bondExponent = 2.55, 1.7, 1.42
	protonRepulsion                          = 0.68

	// Like ions repel twice as much as their charges do at the sum of their sizes plus this margin.
	cationMargin = -0.5
	anionMargin  = 1.08
	anionWidth   = 0.45
)

func newIons(elements []crystal.Element, counts []int, states []float64) ions {
	charges := make([]float64, len(states))
	var positive, negative float64
	for i, state := range states {
		charges[i] = math.Copysign(math.Pow(math.Abs(state), chargeExponent), state)
		positive += float64(counts[i]) * max(0, charges[i])
		negative -= float64(counts[i]) * min(0, charges[i])
	}
	squares := make([]float64, len(states))
	for i := range charges {
		if charges[i] < 0 {
			charges[i] *= positive / negative
		}
		squares[i] = charges[i] * charges[i]
	}
	floats.Scale(rmsCharge/math.Sqrt(weightedMean(squares, counts)), charges)
	return ions{elements, counts, states, charges}
}

func (m ions) bondLength(cation, anion int) float64 {
	return UnitBondLength(m.elements[cation], m.states[cation], m.elements[anion])
}

// cutoff grows with the ions, so that every compound has about as many neighbours: it is 5 Å for
// MgO and 6.6 Å for KBr.
func (m ions) cutoff() float64 {
	var lengths []float64
	var pairs []int
	for i := range m.states {
		for j := range m.states {
			if m.states[i] > 0 && m.states[j] < 0 {
				lengths, pairs = append(lengths, m.bondLength(i, j)), append(pairs, m.counts[i]*m.counts[j])
			}
		}
	}
	return max(4.8, 2.1+1.7*weightedMean(lengths, pairs))
}

func (m ions) pair(i, j int) generalPair {
	if m.states[i] < m.states[j] {
		i, j = j, i
	}
	product := m.charges[i] * m.charges[j]
	sizes := elementTable[m.elements[i]].size + elementTable[m.elements[j]].size
	switch {
	case m.states[j] > 0:
		return generalPair{coulomb: product, repulsion: product, contact: sizes + cationMargin, width: valenceWidth}
	case m.states[i] < 0:
		return generalPair{coulomb: product, repulsion: product, contact: sizes + anionMargin, width: anionWidth}
	}
	length := m.bondLength(i, j)
	strength := bondRepulsion * math.Pow(length/typicalBond, bondExponent) / m.states[i]
	if m.elements[i] == hydrogen {
		strength *= protonRepulsion
	}
	return generalPair{coulomb: product, repulsion: -product * strength, contact: length, width: valenceWidth}
}
