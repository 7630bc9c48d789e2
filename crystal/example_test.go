package crystal_test

import (
	"fmt"

	"github.com/comlmp/comlmp/crystal"
)

func ExampleParseFormula() {
	formula, err := crystal.ParseFormula("Ca(OH)₂")
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s: %d atoms, %.2f g/mol\n", formula, formula.Len(), formula.Mass())
	// Output: CaO2H2: 5 atoms, 74.09 g/mol
}

func ExampleCompare() {
	cell, _ := crystal.ParseCell("4.12 4.12 4.12 90 90 90")
	formula, _ := crystal.ParseFormula("CsCl")
	ideal := crystal.Structure{Cell: cell, Elements: formula.Atoms(), Positions: []crystal.Frac{{0, 0, 0}, {0.5, 0.5, 0.5}}}

	supercell := ideal.Repeat([3]int{2, 1, 1})
	supercell.Positions[0][2] += 0.05

	match, same := crystal.Compare(ideal, supercell, crystal.Tolerance{})
	fmt.Printf("%v: RMS %.2f Å, at most %.2f Å\n", same, match.RMS, match.Max)
	// Output: true: RMS 0.09 Å, at most 0.15 Å
}
