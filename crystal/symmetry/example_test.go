//go:build cgo

package symmetry_test

import (
	"fmt"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
)

func ExampleFind() {
	cell, _ := crystal.ParseCell("4.594 4.594 2.959 90 90 90")
	formula, _ := crystal.ParseFormula("Ti2O4")
	rutile := crystal.Structure{Cell: cell, Elements: formula.Atoms(), Positions: []crystal.Frac{
		{0, 0, 0}, {0.5, 0.5, 0.5}, {0.304, 0.304, 0}, {0.694, 0.694, 0}, {0.805, 0.195, 0.5}, {0.195, 0.805, 0.5},
	}}
	result, err := symmetry.Find(rutile, 0.1)
	if err != nil {
		panic(err)
	}
	fmt.Println(result.Group.Symbol, result.Group.Number)
	for _, site := range result.Sites {
		fmt.Printf("%s %d%s %.3f\n", site.Label, site.Multiplicity, site.Wyckoff, site.Position)
	}
	// Output:
	// P4_2/mnm 136
	// Ti1 2a [0.000 0.000 0.000]
	// O1 4f [0.305 0.305 0.000]
}
