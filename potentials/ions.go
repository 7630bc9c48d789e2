package potentials

import (
	"math"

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

const valenceWidth = 0.37

func newIons(elements []crystal.Element, counts []int, states []float64) ions {
	charges := make([]float64, len(states))
	var positive, negative float64
	for i, state := range states {
		charges[i] = math.Copysign(math.Pow(math.Abs(state), T("g", 0.35)), state)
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
	scale := T("q", 1.5) / math.Sqrt(meanOverAtoms(squares, counts))
	for i := range charges {
		charges[i] *= scale
	}
	return ions{elements, counts, states, charges}
}

func meanOverAtoms(values []float64, counts []int) float64 {
	var sum, atoms float64
	for i, count := range counts {
		sum, atoms = sum+float64(count)*values[i], atoms+float64(count)
	}
	return sum / atoms
}

func (m ions) bondLength(cation, anion int) float64 {
	return unitBondLength(m.elements[cation], m.states[cation], m.elements[anion])
}

// cutoff grows with the ions, so that every compound has about as many neighbours.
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
	return max(T("rmin", 4.8), T("rc", 2.1)+1.7*meanOverAtoms(lengths, pairs))
}

func (m ions) pair(i, j int) generalPair {
	if m.states[i] < m.states[j] {
		i, j = j, i
	}
	product := m.charges[i] * m.charges[j]
	a, b := elementTable[m.elements[i]], elementTable[m.elements[j]]
	switch {
	case m.states[j] > 0:
		return generalPair{product, product, a.size + b.size - T("sc", 0.5), valenceWidth, 0}
	case m.states[i] > 0:
		length := m.bondLength(i, j)
		strength := T("K", 2.55) * math.Pow(length/1.7, T("t", 1.42))
		if m.elements[i] == hydrogen {
			strength *= T("H", .68)
		}
		p := T("p", 1)
		return generalPair{product, -product * .4 * math.Pow(strength/m.states[i]/.4, p), length, valenceWidth / p, 0}
	}
	return generalPair{product, product, T("sm", 1)*(a.size+b.size) + T("sa", 1.08), T("b2", 0.45), 0}
}
