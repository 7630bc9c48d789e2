package lmp_test

import (
	"fmt"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/lmp"
)

// Two argon atoms attract with a Lennard-Jones potential.
func Example() {
	const argon crystal.Element = 18
	dimer := crystal.Structure{
		Cell:      crystal.Cell{{20, 0, 0}, {0, 20, 0}, {0, 0, 20}},
		Elements:  []crystal.Element{argon, argon},
		Positions: []crystal.Frac{{0, 0, 0}, {0.2, 0, 0}},
	}
	model := lmp.Model{
		Elements: []crystal.Element{argon},
		Commands: []string{"pair_style lj/cut 8", "pair_coeff 1 1 0.0104 3.4"},
	}

	instance, err := lmp.Start()
	if err != nil {
		panic(err)
	}
	defer instance.Close()
	if err := instance.Load(dimer, model); err != nil {
		panic(err)
	}
	gradient := make([]float64, 3*dimer.Len())
	energy, err := instance.Evaluate(dimer.Coordinates(), gradient)
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.5f eV, %.5f eV/Å\n", energy, -gradient[0])
	// Output: -0.00977 eV, 0.00578 eV/Å
}
