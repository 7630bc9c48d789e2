package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search"
)

func relaxCommand() *cli.Command {
	return &cli.Command{
		Name:      "relax",
		Usage:     "move a structure to the nearest minimum of the energy",
		ArgsUsage: "FILE",
		Description: describe(`Relaxes until no force exceeds 0.001 eV/Å, with no symmetry imposed. Without --out, only
the energy is reported.

Formats: `+format.Summary()+".",
			"comlmp relax quartz.cif --potential tsuneyuki --variable-cell --out relaxed.cif",
			"comlmp relax POSCAR --potential Cu_mishin1.eam.alloy --out relaxed.extxyz"),
		Flags: slices.Concat([]cli.Flag{
			potentialFlag(), oxidationStatesFlag(),
			toggleFlag("variable-cell", "relax the cell too, to zero pressure"),
			outFlag("write the structure to `FILE`, in the format of its extension"),
			jsonFlag(),
		}, structureFlags()),
		Action: inChild(runRelax),
	}
}

// relaxation is the result of the command. Energies are in eV, and the cell is a, b, c, α, β, γ.
type relaxation struct {
	Formula              string     `json:"formula"`
	Potential            string     `json:"potential"`
	Energy               float64    `json:"energy"`
	EnergyPerAtom        float64    `json:"energy_per_atom"`
	EnergyPerFormulaUnit float64    `json:"energy_per_formula_unit"`
	MaxForce             float64    `json:"max_force"`
	Evaluations          int        `json:"evaluations"`
	Converged            bool       `json:"converged"`
	Cell                 [6]float64 `json:"cell"`
	Out                  string     `json:"out,omitempty"`
}

func runRelax(c *cli.Context) error {
	paths, err := arguments(c, 1)
	if err != nil {
		return err
	}
	out := c.String("out")
	if _, known := format.ForPath(out); out != "" && !known {
		return fault.Input("--out %s names no format; use one of %s", out, format.Summary())
	}
	s, spec, err := readWithPotential(c, paths[0])
	if err != nil {
		return err
	}
	if spec.General() && c.Bool("variable-cell") {
		warn(c, "the general potential is made for a known cell; the relaxed cell is only a rough guess")
	}
	relaxed, err := search.Relax(c.Context, s, spec, c.Bool("variable-cell"))
	if err != nil {
		return err
	}
	if !relaxed.Converged {
		warn(c, fmt.Sprintf("the relaxation stopped with forces of up to %.2g eV/Å", relaxed.MaxForce))
	}
	if out != "" {
		if err := makeWayFor(c, out, anyFile); err != nil {
			return err
		}
		energy := []format.Field{{Key: "energy", Value: fmt.Sprintf("%.8f", relaxed.Energy)}}
		if err := format.WriteFile(out, format.Frame{Structure: relaxed.Structure.Wrapped(), Info: energy}); err != nil {
			return err
		}
	}
	unit, z := s.Formula().Reduced()
	result := relaxation{
		Formula: s.Formula().String(), Potential: spec.Describe(), Energy: relaxed.Energy,
		EnergyPerAtom: relaxed.Energy / float64(s.Len()), EnergyPerFormulaUnit: relaxed.Energy / float64(z),
		MaxForce: relaxed.MaxForce, Evaluations: relaxed.Evaluations, Converged: relaxed.Converged,
		Cell: relaxed.Structure.Cell.Parameters(), Out: out,
	}
	return printResult(c, result, func(w io.Writer) { result.print(w, unit) })
}

func (r relaxation) print(w io.Writer, unit crystal.Formula) {
	fmt.Fprintf(w, "potential\t%s\n", r.Potential)
	fmt.Fprintf(w, "energy\t%.4f eV for %s, %.4f eV/atom", r.Energy, r.Formula, r.EnergyPerAtom)
	if unit.Len() > 1 {
		fmt.Fprintf(w, ", %.4f eV/%v", r.EnergyPerFormulaUnit, unit)
	}
	fmt.Fprintf(w, "\nlargest force\t%.1e eV/Å after %d evaluations\n", r.MaxForce, r.Evaluations)
	fmt.Fprintf(w, "cell\t%.4f %.4f %.4f Å, %.2f° %.2f° %.2f°\n", r.Cell[0], r.Cell[1], r.Cell[2], r.Cell[3], r.Cell[4], r.Cell[5])
	if r.Out != "" {
		fmt.Fprintf(w, "wrote\t%s\n", r.Out)
	}
}
