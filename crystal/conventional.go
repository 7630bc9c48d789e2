package crystal

import (
	"slices"
	"strconv"
	"strings"
)

// writingOrder is IUPAC's sequence of the elements for formulae, from the most electropositive on
// (Nomenclature of Inorganic Chemistry, 2005, table VI).
var writingOrder = strings.Fields(`Rn Xe Kr Ar Ne He Fr Cs Rb K Na Li Ra Ba Sr Ca Mg Be Cf Bk Cm Am Pu Np U Pa Th Ac
	Lu Yb Tm Er Ho Dy Tb Gd Eu Sm Pm Nd Pr Ce La Y Sc Hf Zr Ti Ta Nb V W Mo Cr Re Tc Mn Os Ru Fe Ir Rh Co Pt Pd Ni Au Ag Cu Hg Cd Zn
	Tl In Ga Al B Pb Sn Ge Si C Bi Sb As P N H Po Te Se S O At I Br Cl F`)

// ConventionalFormula returns one formula unit as a chemist writes it, with the occupancies counted in:
// Mg2SiO4, or Mg1.8Fe0.2SiO4.
func (s Structure) ConventionalFormula() string {
	amounts := map[Element]float64{}
	for i, e := range s.Elements {
		amounts[e] += s.Occupancy(i)
	}
	unit, z := s.Formula().Reduced()
	slices.SortFunc(unit, func(a, b Term) int {
		return slices.Index(writingOrder, a.Element.String()) - slices.Index(writingOrder, b.Element.String())
	})
	var text strings.Builder
	for _, t := range unit {
		text.WriteString(t.Element.String())
		if amount := strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(amounts[t.Element]/float64(z), 'f', 2, 64), "0"), "."); amount != "1" {
			text.WriteString(amount)
		}
	}
	return text.String()
}
