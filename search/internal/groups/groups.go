// Package groups says which space groups a pattern makes likely, from its systematic absences and
// from how common each group is.
package groups

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/search/internal/intensity"
)

// Candidate is a space group in one orientation, as it acts on its lattice's cell.
type Candidate struct {
	symmetry.SpaceGroup
	Lattice *Lattice
	// LogPrior says how common it is.
	LogPrior float64
	Evidence
	// Share is the part of a search's effort that it deserves. The shares sum to 1.
	Share float64
}

// A cell has a symmetry exactly within exactMetric, and may have it within nearMetric.
const exactMetric, nearMetric = 1e-5, 4e-3

// accidentalOdds is for a group of lower symmetry than its lattice has exactly, and inexactOdds for one
// of higher symmetry, or with a centring that nobody would give on these axes.
const accidentalOdds, inexactOdds = 0.01, 0.1

// readings are ways to weigh the evidence, each with its part of the effort. Empty windows prove
// little, as heavy atoms are often more symmetric than the rest. The second reading is for scans in
// which an impurity or a poor fit puts peaks where the true group forbids them.
var readings = []struct {
	part     float64
	logShare func(Candidate) float64
}{
	{0.7, func(c Candidate) float64 { return c.LogPrior + 29*math.Log1p(c.For/63) - 33*math.Log1p(c.Against/20) }},
	{0.3, func(c Candidate) float64 { return 0.7*c.LogPrior + 2*math.Log1p(c.For/4) - 3*math.Log1p(c.Against/4) }},
}

// Rank lists the groups that a cell allows, by falling share. With a number, it lists only the
// orientations of that group.
func Rank(cell crystal.Cell, data *intensity.Data, number int) ([]Candidate, error) {
	witness, given := NewWitness(data, cell), Family(cell)
	var list []Candidate
	for _, l := range lattices(cell) {
		var err error
		if l.Lines, err = data.Lines(l.Cell); err != nil {
			return nil, err
		}
		absences := witness.of(l.Lines)
		if !l.usual && absences.centring.Against >= absences.centring.For/2 {
			continue
		}
		candidates, err := l.candidates(given)
		if err != nil {
			return nil, err
		}
		for _, c := range candidates {
			if number == 0 || c.Number == number {
				c.Evidence = absences.evidence(c.SpaceGroup)
				list = append(list, c)
			}
		}
	}
	if len(list) > 0 {
		apportion(list)
	}
	return list, nil
}

// apportion sets the shares, and sorts by them.
func apportion(list []Candidate) {
	logs := make([]float64, len(list))
	for _, reading := range readings {
		for i, c := range list {
			logs[i] = reading.logShare(c)
		}
		total := floats.LogSumExp(logs)
		for i := range list {
			list[i].Share += reading.part * math.Exp(logs[i]-total)
		}
	}
	slices.SortStableFunc(list, func(a, b Candidate) int { return cmp.Compare(b.Share, a.Share) })
}

// candidates has all but the evidence. The orientations of a group share its prior. given is the
// family of the given cell.
func (l *Lattice) candidates(given int) ([]Candidate, error) {
	possible, err := symmetry.Compatible(l.Cell, nearMetric)
	if err != nil {
		return nil, err
	}
	orientations, exact := map[int]float64{}, given
	for _, g := range possible {
		if orientations[g.Number]++; g.Strain(l.Cell) < exactMetric {
			exact = max(exact, family(g.Number))
		}
	}
	list := make([]Candidate, len(possible))
	for i, g := range possible {
		prior := Frequency(g.Number) / orientations[g.Number]
		if family(g.Number) < exact {
			prior *= accidentalOdds
		} else if g.Strain(l.Cell) >= exactMetric {
			prior *= inexactOdds
		}
		if !l.usual {
			prior *= inexactOdds
		}
		list[i] = Candidate{SpaceGroup: g, Lattice: l, LogPrior: math.Log(prior)}
	}
	return list, nil
}

// Family returns the crystal family that a cell has exactly, counted from triclinic.
func Family(cell crystal.Cell) (highest int) {
	fitting, _ := symmetry.Compatible(cell.Reduced(), exactMetric) // Rank reports a failure
	for _, g := range fitting {
		highest = max(highest, family(g.Number))
	}
	return highest
}

// Accident returns the logarithm of the odds against a group in a cell of a higher family.
func Accident(number, ofCell int) float64 {
	if family(number) < ofCell {
		return -math.Log(accidentalOdds)
	}
	return 0
}

// family counts the crystal families from triclinic to cubic.
func family(number int) int {
	f, _ := slices.BinarySearch([]int{2, 15, 74, 142, 194}, number)
	return f
}
