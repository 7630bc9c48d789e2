package potentials

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

const (
	hydrogen  crystal.Element = 1
	carbon    crystal.Element = 6
	nitrogen  crystal.Element = 7
	oxygen    crystal.Element = 8
	fluorine  crystal.Element = 9
	silicon   crystal.Element = 14
	germanium crystal.Element = 32
	rubidium  crystal.Element = 37
)

// elementData is what the general potential knows of an element. Lengths are in Å.
type elementData struct {
	electronegativity float64
	// radius is the element's size in an alloy.
	radius float64
	// size and softness give the bond-valence length of any pair.
	size, softness float64
	// ions is sorted by state.
	ions []ion
}

type ion struct {
	state int
	// count is in proportion to how common the ion is.
	count float64
	// oxide is the length of a bond of valence 1 from a cation to oxygen.
	oxide float64
}

func isTabulated(e crystal.Element) bool { return e >= hydrogen && int(e) < len(elementTable) }

// MetallicVolume returns the Å³ that an atom takes in a close packing of its like, or 0 for an unknown element.
func MetallicVolume(e crystal.Element) float64 {
	if !isTabulated(e) {
		return 0
	}
	r := elementTable[e].radius
	return 4 * math.Sqrt2 * r * r * r
}

// oKeeffeBrese returns the length of a bond of valence 1, whatever the oxidation states.
func oKeeffeBrese(a, b crystal.Element) float64 {
	p, q := elementTable[a], elementTable[b]
	polarity := math.Sqrt(p.softness) - math.Sqrt(q.softness)
	return p.size + q.size - p.size*q.size*polarity*polarity/(p.softness*p.size+q.softness*q.size)
}

// UnitBondLength returns R₀ of the bond valence exp((R₀ − r)/b). Shannon's radii know the state of
// the cation, but hold fully only for oxides and fluorides.
func UnitBondLength(cation crystal.Element, state float64, anion crystal.Element) float64 {
	length, nearest := oKeeffeBrese(cation, anion), ion{}
	for _, candidate := range elementTable[cation].ions {
		closer := math.Abs(float64(candidate.state)-state) < math.Abs(float64(nearest.state)-state)
		if candidate.state > 0 && (nearest.state == 0 || closer) {
			nearest = candidate
		}
	}
	if nearest.state == 0 {
		return length
	}
	correction := nearest.oxide - oKeeffeBrese(cation, oxygen)
	if anion != oxygen && anion != fluorine {
		correction /= 2
	}
	return length + correction
}

// formsAnions tells the non-metals and metalloids from the metals and noble gases.
func formsAnions(e crystal.Element) bool {
	return slices.ContainsFunc(elementTable[e].ions, func(i ion) bool { return i.state < 0 })
}

// isWeakAnion reports whether the element's compounds with metals are often metallic.
func isWeakAnion(e crystal.Element) bool {
	return slices.Contains([]string{"B", "C", "Si", "Ge", "P", "As", "Sb"}, e.String())
}

// isLateTransitionMetal reports whether e is in one of the groups 5 to 11.
func isLateTransitionMetal(e crystal.Element) bool {
	return 23 <= e && e <= 29 || 41 <= e && e <= 47 || 73 <= e && e <= 79
}
