package main

import (
	"fmt"
	"io"
	"maps"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/fault"
)

func compareCommand() *cli.Command {
	return &cli.Command{
		Name:      "compare",
		Usage:     "tell whether two files hold the same structure",
		ArgsUsage: "A B",
		Description: describe(`Origin, atom order, choice of axes, handedness and supercell do not matter, and the cells
may differ by a few per cent. If one file holds many structures, those that match the other
are counted. The exit status is 0 whether or not they match.

Formats: `+format.Summary()+".",
			"comlmp compare quartz.cif run/best.cif",
			"comlmp compare quartz.cif run/trials.extxyz"),
		Flags: append([]cli.Flag{
			&cli.Float64Flag{Name: "rms", Value: 0.25, Usage: "allow this root-mean-square `DISPLACEMENT` in Å"},
			&cli.Float64Flag{Name: "max", Value: 0.5, Usage: "allow any one atom this `DISPLACEMENT` in Å"},
			jsonFlag(),
		}, structureFlags()...),
		Action: runCompare,
	}
}

// comparison is the result of the command. Matches has an entry for each structure that matches.
type comparison struct {
	Structures int          `json:"structures"`
	Matching   int          `json:"matching"`
	Matches    []frameMatch `json:"matches"`
}

type frameMatch struct {
	Frame int `json:"frame"`
	crystal.Match
}

func runCompare(c *cli.Context) error {
	tolerance := crystal.Tolerance{RMS: c.Float64("rms"), Max: c.Float64("max")}
	if !(tolerance.RMS > 0 && tolerance.Max > 0) {
		return fault.Input("--rms and --max must be above zero; give them in Å")
	}
	reference, frames, err := readCompared(c)
	if err != nil {
		return err
	}
	result := comparison{Structures: len(frames), Matches: []frameMatch{}}
	for i, frame := range frames {
		if err := c.Err(); err != nil {
			return err
		}
		if match, same := crystal.Compare(reference, frame.Structure, tolerance); same {
			result.Matching, result.Matches = result.Matching+1, append(result.Matches, frameMatch{i, match})
		}
	}
	return printResult(c, result, func(w io.Writer) {
		switch {
		case len(frames) > 1:
			result.printCount(w)
		case result.Matching == 1:
			fmt.Fprintln(w, "same structure:", displacements(result.Matches[0].Match))
		default:
			fmt.Fprintln(w, "different structures:", whyDifferent(reference, frames[0].Structure, tolerance))
		}
	})
}

// readCompared returns the file with one structure first.
func readCompared(c *cli.Context) (crystal.Structure, []format.Frame, error) {
	paths, err := arguments(c, 2)
	if err != nil {
		return crystal.Structure{}, nil, err
	}
	options, err := structureOptions(c)
	if err != nil {
		return crystal.Structure{}, nil, err
	}
	var files [2][]format.Frame
	for i, path := range paths {
		if files[i], err = format.ReadFile(path, options); err != nil {
			return crystal.Structure{}, nil, err
		}
		warnOfFrames(c, path, files[i]...)
	}
	for i, frames := range files {
		if len(frames) == 1 {
			return frames[0].Structure, files[1-i], nil
		}
	}
	return crystal.Structure{}, nil, fault.Input("%s and %s both hold several structures; pick with --frame or --block", paths[0], paths[1])
}

func (r comparison) printCount(w io.Writer) {
	fmt.Fprintf(w, "%d of %d match\n", r.Matching, r.Structures)
	if r.Matching == 0 {
		return
	}
	closest := r.Matches[0]
	for _, m := range r.Matches {
		if m.RMS < closest.RMS {
			closest = m
		}
	}
	fmt.Fprintf(w, "closest is frame %d: %s\n", closest.Frame, displacements(closest.Match))
}

func displacements(m crystal.Match) string {
	return fmt.Sprintf("atoms lie %.3f Å apart (RMS), %.3f Å at most", m.RMS, m.Max)
}

func whyDifferent(a, b crystal.Structure, tolerance crystal.Tolerance) string {
	if !maps.Equal(atomShares(a), atomShares(b)) {
		return fmt.Sprintf("the compositions are %s and %s", a.Formula(), b.Formula())
	}
	loose := crystal.Tolerance{RMS: max(0.5, tolerance.RMS), Max: max(1, tolerance.Max)}
	if match, near := crystal.Compare(a, b, loose); near {
		return fmt.Sprintf("%s; the limits are --rms %g and --max %g", displacements(match), tolerance.RMS, tolerance.Max)
	}
	return fmt.Sprintf("no superposition comes close (%.2f and %.2f Å³ per atom)",
		a.Cell.Volume()/float64(a.Len()), b.Cell.Volume()/float64(b.Len()))
}

func atomShares(s crystal.Structure) map[crystal.Element]int {
	unit, _ := s.Formula().Reduced()
	shares := map[crystal.Element]int{}
	for _, term := range unit {
		shares[term.Element] = term.Count
	}
	return shares
}
