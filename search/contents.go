package search

import (
	"fmt"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/trial"
)

// maxAtoms is far beyond what a search can solve. It turns a mistyped number into a message.
const maxAtoms = 20000

// Limits on a cell's volume over the typical volume of its contents. Dense oxides such as
// stishovite and open ones such as cristobalite are plausible; zeolites are only possible.
const (
	leastPlausible, mostPlausible = 0.6, 1.7
	leastPossible, mostPossible   = 0.35, 12
)

// formulaUnits lists how many the cell may hold, and warns of an unlikely density.
func (j Job) formulaUnits() (zs []int, warnings []string, err error) {
	// room is the Z that would give a typical density.
	composition := j.composition()
	room := j.Cell.Volume() / typicalVolume(composition)
	low, high := math.Ceil(room/mostPlausible), math.Floor(room/leastPlausible)
	hint := j.densityHint(low, high)
	if j.Z == AutoZ && mayBePorous(composition) {
		low = math.Ceil(room / mostPorous)
	}
	if j.Z != AutoZ {
		low, high = float64(j.Z), float64(j.Z)
	}
	atoms := high * composition.Total() * float64(j.Supercell[0]) * float64(j.Supercell[1]) * float64(j.Supercell[2])
	described := fmt.Sprintf("%.0f × %v in this cell has a density of %.3g g/cm³", low, composition, low*density(composition, j.Cell))
	switch ratio := room / low; {
	case low > high:
		return nil, nil, fault.Input("no Z gives a plausible density: %s; %s", described, hint)
	case ratio < leastPossible || ratio > mostPossible && j.Start == nil:
		return nil, nil, fault.Input("%s, which is impossible; %s", described, hint)
	case atoms > maxAtoms:
		return nil, nil, fault.Input("the search would have %.0f atoms, and the limit is %d; use a smaller cell or supercell", atoms, maxAtoms)
	case j.Z != AutoZ && (ratio < leastPlausible || ratio > mostRoom(composition)):
		warnings = append(warnings, fmt.Sprintf("%s, which is unusual; %s", described, hint))
	}
	for z := int(low); z <= int(high); z++ {
		zs = append(zs, z)
	}
	return zs, warnings, nil
}

// mostPorous is the limit for a framework of tetrahedra, such as a zeolite.
const mostPorous = 3.1

func mayBePorous(c crystal.Composition) bool {
	tetrahedra := 0.0
	for _, s := range c {
		if slices.Contains([]string{"Be", "B", "Al", "Si", "P", "Ga", "Ge"}, s.Element.String()) {
			tetrahedra += s.Amount
		}
	}
	return math.Abs(c.Amount(oxygen)/tetrahedra-2) < 0.1
}

func mostRoom(c crystal.Composition) float64 {
	if mayBePorous(c) {
		return mostPorous
	}
	return mostPlausible
}

// defaultZ is 1, unless that leaves the cell too empty.
func (j Job) defaultZ() int {
	c := j.composition()
	if room := j.Cell.Volume() / typicalVolume(c); j.Start == nil && (j.lacksCell() || room > mostRoom(c)) {
		return AutoZ
	}
	return 1
}

// densitySurprise is the logarithm of the odds against z formula units in the cell.
func (j Job) densitySurprise(z int) float64 {
	// These are the spreads of the logarithm of a crystal's volume about the typical one. Hard anions resist crowding.
	const spread, crowdedSpread = 0.17, 0.1
	c := j.composition()
	x := math.Log(j.Cell.Volume()/typicalVolume(c)/float64(z)) / spread
	if x < 0 && c.Amount(oxygen)+c.Amount(fluorine) > 0 {
		x *= spread / crowdedSpread
	}
	return 2.5 * math.Log1p(x*x/4)
}

// density is in g/cm³.
func density(f crystal.Composition, cell crystal.Cell) float64 {
	const atomicMassUnit = 1.66053907 // in g·Å³/cm³
	return f.Mass() * atomicMassUnit / cell.Volume()
}

// anionVolumes, in Å³, are round figures for the room that an anion takes in its binary compounds.
var anionVolumes = map[string]float64{"O": 15, "F": 17, "Cl": 30, "Br": 37, "I": 50, "N": 14, "S": 26, "Se": 32, "Te": 43}

var networkFormers = []string{"B", "C", "Si", "Ge", "P", "As", "Sb"}

// typicalVolume is a rule of thumb, in Å³. Anions fill an ionic crystal and the cations add a little, or
// more where they outnumber the anions, as in Ag₂O. Without anions, atoms pack closely unless they form
// covalent networks.
func typicalVolume(f crystal.Composition) float64 {
	networked := slices.ContainsFunc(f, func(t crystal.Share) bool { return slices.Contains(networkFormers, t.Element.String()) })
	var anions, cations float64
	for _, t := range f {
		if anionVolume(t.Element, f) > 0 {
			anions += t.Amount
		} else if t.Element != hydrogenElement {
			cations += t.Amount
		}
	}
	volume := 0.0
	for _, t := range f {
		each := 4 * math.Pi / 3 * math.Pow(t.Element.CovalentRadius(), 3)
		switch {
		case anionVolume(t.Element, f) > 0:
			each = anionVolume(t.Element, f)
		case t.Element == hydrogenElement:
			each = 4
		case anions > 0:
			each *= 0.5 + max(0, 1-anions/cations)
		case slices.Contains(networkFormers, t.Element.String()):
			each *= 3.2
		case networked:
			each *= 1.1
		default: // covalent radii are too large for early transition metals, and large atoms shrink in alloys
			each = min(1.5*each, potentials.MetallicVolume(t.Element))
		}
		volume += t.Amount * each
	}
	return volume
}

// anionVolume is 0 for an element that is no anion in the compound, such as the sulfur of a sulfate.
func anionVolume(e crystal.Element, in crystal.Composition) float64 {
	if in.Amount(oxygen) > 0 && slices.Contains([]string{"N", "S", "Se", "Te"}, e.String()) {
		return 0
	}
	return anionVolumes[e.String()]
}

// roominess is the volume of a result's cell over the typical volume of its contents.
func (m *manifest) roominess(r trial.Result) float64 {
	atoms := r.Structure.Formula().Composition()
	if r.Solution != nil {
		atoms = atoms.Plus(m.Problem.Plan.Contents[r.Solution.Contents].Hydrogen, crystal.Share{Element: hydrogenElement, Amount: 1})
	}
	return r.Structure.Cell.Volume() / typicalVolume(atoms)
}
