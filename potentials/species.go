package potentials

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// Species is what fills one kind of site: an element, or several that share it.
type Species struct {
	// Count is the number of its atoms in the cell.
	Count int `json:"count"`
	// Occupants have the main element first.
	Occupants []Occupant `json:"occupants"`
}

// Occupant is an element on a site. Its oxidation state is 0 unless the compound is ionic. Nitrogen
// in the state +1 stands for ammonium.
type Occupant struct {
	Element   crystal.Element `json:"element"`
	Occupancy float64         `json:"occupancy"`
	State     float64         `json:"state,omitempty"`
}

// Element returns the main element.
func (s Species) Element() crystal.Element { return s.Occupants[0].Element }

// State returns the mean oxidation state of the atoms that are present.
func (s Species) State() float64 { return s.mean(func(o Occupant) float64 { return o.State }) }

func (s Species) mean(value func(Occupant) float64) float64 {
	var sum, total float64
	for _, o := range s.Occupants {
		sum, total = sum+o.Occupancy*value(o), total+o.Occupancy
	}
	return sum / total
}

// bondLength returns R₀ of the bond valence between a cation and an anion.
func (s Species) bondLength(anion crystal.Element) float64 {
	return s.mean(func(o Occupant) float64 {
		if o.Element == nitrogen && o.State == 1 {
			o.Element = rubidium // which replaces ammonium in most of its salts
		}
		return UnitBondLength(o.Element, o.State, anion)
	})
}

// typicalValence returns the valence of one bond of a cation to oxygen. Longer bonds leave room for
// more neighbours: 4 at 1.6 Å and 6 at 2.1 Å.
func (s Species) typicalValence() float64 {
	neighbours := 6.0
	for range 8 {
		neighbours = max(2, 4*(s.bondLength(oxygen)+valenceWidth*math.Log(neighbours/s.State()))-2.3)
	}
	return s.State() / neighbours
}

// Coordination returns the usual number of oxygen atoms around a cation, or 0 for any other species.
func (s Species) Coordination() float64 {
	if s.State() <= 0 {
		return 0
	}
	return s.State() / s.typicalValence()
}

// isIrregular reports whether a cation often has a few short bonds: through a lone pair, a multiple
// bond to oxygen, or linear or square coordination.
func (s Species) isIrregular() bool {
	symbol := s.Element().String()
	highest := map[string]float64{"S": 6, "Cl": 7, "Ge": 4, "As": 5, "Se": 6, "Br": 7, "Sn": 4, "Sb": 5, "Te": 6, "I": 7}
	return s.State() < highest[symbol]-0.5 || slices.Contains([]string{
		"H", "Ti", "V", "Cu", "Nb", "Mo", "Pd", "Ag", "W", "Re", "Os", "Pt", "Au", "Hg", "Tl", "Pb", "Bi", "U", "Np",
	}, symbol)
}

// Unlikeness returns the logarithm of the odds against the first element entering a site of the second, from
// their sizes and charges. It is near 0 for Mg²⁺ and Fe²⁺, and infinite for a cation and an anion.
func Unlikeness(a, b Occupant) float64 {
	p, q := elementTable[a.Element], elementTable[b.Element]
	square := func(x float64) float64 { return x * x }
	charges := 0.3 * square(a.State-b.State)
	switch {
	case a.State*b.State < 0:
		return math.Inf(1)
	case a.State < 0:
		return charges + square((p.size-q.size)/0.2)
	case a.State == 0:
		return square((p.radius-q.radius)/0.15) + square((p.electronegativity-q.electronegativity)/0.4)
	}
	a.Occupancy, b.Occupancy = 1, 1
	s, t := Species{Occupants: []Occupant{a}}, Species{Occupants: []Occupant{b}}
	difference := math.Abs(s.typicalLength(oxygen) - t.typicalLength(oxygen))
	// An ion with five neighbours on average, such as Al³⁺, suits both tetrahedra and octahedra.
	if math.Abs(s.Coordination()-5) < 0.3 {
		difference = max(0, difference-valenceWidth*math.Log(1.2))
	}
	return charges + square(difference/0.28)
}

// typicalLength returns that of a cation's bonds to an anion.
func (s Species) typicalLength(anion crystal.Element) float64 {
	return s.bondLength(anion) - valenceWidth*math.Log(s.typicalValence())
}

// Valence returns that of a bond of this length in Å from a cation to an anion.
func (s Species) Valence(anion crystal.Element, length float64) float64 {
	return math.Exp((s.bondLength(anion) - length) / valenceWidth)
}

// General returns the general potential for the main elements of some species, in place of [Choose]
// where their oxidation states need not balance.
func General(species []Species) Spec {
	spec := Spec{Name: nameGeneral}
	for _, s := range species {
		if slices.Contains(spec.Elements, s.Element()) {
			continue
		}
		spec.Elements, spec.Counts = append(spec.Elements, s.Element()), append(spec.Counts, s.Count)
		if species[0].State() != 0 {
			spec.OxidationStates = append(spec.OxidationStates, s.Occupants[0].State)
		}
	}
	return spec
}
