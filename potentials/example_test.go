package potentials_test

import (
	"fmt"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/potentials"
)

func ExampleChoose() {
	for _, text := range []string{"SiC", "Si3O6", "Fe3O4", "Ni3Al"} {
		formula, err := crystal.ParseFormula(text)
		if err != nil {
			panic(err)
		}
		spec, err := potentials.Choose("auto", formula, potentials.Options{})
		if err != nil {
			panic(err)
		}
		fmt.Printf("%s: %s\n", text, spec.Describe())
	}
	// Output:
	// SiC: Tersoff (1989)
	// Si3O6: Tsuneyuki (1988) for silica
	// Fe3O4: general potential with ions Fe2.67+ O2-
	// Ni3Al: general potential with soft spheres
}
