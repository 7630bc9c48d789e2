package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/fault"
)

// structureFlags settle what a structure file leaves open. The readers' messages name them, so every
// command that reads a structure has them.
func structureFlags() []cli.Flag {
	const category = "Structure files:"
	return []cli.Flag{
		&cli.StringFlag{Name: "elements", Category: category, Usage: "the `ELEMENTS` of a VASP 4 or LAMMPS file, in order, as in Si,O"},
		&cli.StringFlag{Name: "block", Category: category, Usage: "read the CIF data block with this `NAME`"},
		&cli.IntFlag{Name: "frame", Category: category, Usage: "read structure `N` of several: 0 is the first, -1 the last", DefaultText: "none"},
		&cli.IntFlag{Name: "origin", Category: category, Usage: "origin `CHOICE`, 1 or 2, of a CIF that leaves it open", DefaultText: "none"},
	}
}

// structureOptions returns the values of structureFlags.
func structureOptions(c *cli.Context) (format.Options, error) {
	options := format.Options{Block: c.String("block"), Origin: c.Int("origin")}
	if c.IsSet("origin") && options.Origin != 1 && options.Origin != 2 {
		return options, fault.Input("--origin %d is no origin choice; give 1 or 2", options.Origin)
	}
	if c.IsSet("frame") {
		frame := c.Int("frame")
		options.Frame = &frame
	}
	for _, symbol := range strings.Fields(strings.ReplaceAll(c.String("elements"), ",", " ")) {
		e, err := crystal.ParseElement(symbol)
		if err != nil {
			return options, fault.Input("--elements: %w", err)
		}
		options.Elements = append(options.Elements, e)
	}
	return options, nil
}

// readStructure reads the one structure that a file and structureFlags name.
func readStructure(c *cli.Context, path string) (crystal.Structure, error) {
	options, err := structureOptions(c)
	if err != nil {
		return crystal.Structure{}, err
	}
	frame, err := format.ReadOne(path, options)
	return frame.Structure, err
}

// readWholeStructure refuses partial occupancies.
func readWholeStructure(c *cli.Context, path string) (crystal.Structure, error) {
	s, err := readStructure(c, path)
	if err != nil {
		return s, err
	}
	return s, format.RequireWhole(path, s)
}

// cellOf reads a cell that is typed in place, or that of a structure file.
func cellOf(c *cli.Context, value string) (crystal.Cell, error) {
	if !namesFile(value, "") {
		return crystal.ParseCell(value)
	}
	options, err := structureOptions(c)
	if err != nil {
		return crystal.Cell{}, err
	}
	return format.ReadCell(value, options)
}
