package main

import (
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/potentials"
)

func potentialFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "potential", DefaultText: "auto", TakesFile: true,
		Usage: "`POTENTIAL`: auto, tersoff, tsuneyuki, bks, general, kim:MODEL, or a LAMMPS file",
	}
}

func oxidationStatesFlag() cli.Flag {
	return &cli.StringFlag{Name: "oxidation-states", Usage: "`STATES` for the general potential, as in Fe=3,O=-2"}
}

// potentialOf returns the potential that the two flags choose for a composition.
func potentialOf(c *cli.Context, f crystal.Formula) (potentials.Spec, error) {
	return potentials.Choose(c.String("potential"), f, potentials.Options{OxidationStates: c.String("oxidation-states")})
}

// maxRelaxedAtoms keeps relax and validate from filling the memory.
const maxRelaxedAtoms = 100_000

// readWithPotential reads a structure that LAMMPS can take, and chooses its potential.
func readWithPotential(c *cli.Context, path string) (s crystal.Structure, spec potentials.Spec, err error) {
	if s, err = readWholeStructure(c, path); err != nil {
		return s, spec, err
	}
	if err := lmp.CheckCell(s.Cell); err != nil {
		return s, spec, fmt.Errorf("%s: %w", path, err)
	}
	if s.Len() > maxRelaxedAtoms {
		return s, spec, fault.Input("%s has %d atoms, and the limit is %d; give a smaller cell", path, s.Len(), maxRelaxedAtoms)
	}
	spec, err = potentialOf(c, s.Formula())
	return s, spec, err
}
