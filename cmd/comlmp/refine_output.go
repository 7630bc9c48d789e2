package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/cmd/comlmp/internal/report"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/internal/atomicfile"
	"github.com/comlmp/comlmp/internal/cif"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/version"
	"github.com/comlmp/comlmp/powder"
)

const refinementFile = "refinement.json"

// refinementNames match all that refine writes.
var refinementNames = regexp.MustCompile(`^(refined(-\d+)?\.cif|fit(-\d+)?\.(cif|txt)|refinement\.json|report\.html)$`)

// A refinementFolder takes the files of a refinement, and replaces those of an earlier one. Without a
// dir it does nothing.
type refinementFolder struct {
	dir    string
	inputs []string
}

func (f refinementFolder) existing() (names []string) {
	entries, _ := os.ReadDir(f.dir) // a folder that cannot be read fails when it is written to
	for _, e := range entries {
		if refinementNames.MatchString(e.Name()) {
			names = append(names, e.Name())
		}
	}
	return names
}

// check refuses to replace an input, or a file that refine did not write.
func (f refinementFolder) check() error {
	names := f.existing()
	for _, name := range names {
		path := filepath.Join(f.dir, name)
		if !slices.Contains(names, refinementFile) {
			return fault.Input("%s exists, and is from no refinement; choose another --out", path)
		}
		output, _ := os.Stat(path)
		for _, input := range f.inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, output) {
				return fault.Input("the result would replace its own input, %s; choose another --out", path)
			}
		}
	}
	return nil
}

func (f refinementFolder) write(r *powder.Refinement) (names []string, err error) {
	if f.dir == "" {
		return nil, nil
	}
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return nil, fault.Input("cannot make the folder for --out: %w", err)
	}
	// It goes first, since it marks the folder as one that refine may write to again.
	if err := atomicfile.WriteJSON(filepath.Join(f.dir, refinementFile), r); err != nil {
		return nil, err
	}
	save := func(stem string, k int, extension string, write func(io.Writer) error) {
		if k > 0 {
			stem = fmt.Sprintf("%s-%d", stem, k+1)
		}
		if names = append(names, stem+extension); err == nil {
			err = atomicfile.Write(filepath.Join(f.dir, stem+extension), write)
		}
	}
	options := symmetry.CIFOptions{Items: []symmetry.Item{{Tag: "_audit_creation_method", Value: "comlmp " + version.String()}}}
	for k := range r.Phases {
		save("refined", k, ".cif", func(w io.Writer) error { return r.WriteCIF(w, k, options) })
	}
	for k, s := range r.Scans {
		save("fit", k, ".cif", s.WritePowderCIF)
		save("fit", k, ".txt", s.WriteColumns)
	}
	save("report", 0, ".html", func(w io.Writer) error { return report.WriteRefinement(w, runName(f.dir), r, options) })
	names = append(names, refinementFile)
	for _, old := range f.existing() {
		if err == nil && !slices.Contains(names, old) {
			err = os.Remove(filepath.Join(f.dir, old))
		}
	}
	return names, err
}

// refinementResult is what refine prints.
type refinementResult struct {
	*powder.Refinement
	Files []string `json:"files,omitempty"`
}

func (r refinementResult) print(dir string) func(io.Writer) {
	return func(w io.Writer) {
		state := "converged"
		if !r.Converged {
			state = "not converged"
		}
		fmt.Fprintf(w, "Rwp %.2f%%, from %.2f%% for the structure as given; goodness of fit %.2f; %d parameters, %d points; %s\n",
			100*r.Rwp, 100*r.StartRwp, r.GoodnessOfFit, r.Parameters, r.Points, state)
		for k := 0; k < len(r.Scans) && len(r.Scans) > 1; k++ {
			fmt.Fprintf(w, "  scan %d, %s: Rwp %.2f%%\n", k+1, r.Scans[k].Probe(), 100*r.Scans[k].Rwp)
		}
		for _, p := range r.Phases {
			printPhase(w, p, len(r.Phases) > 1)
		}
		if len(r.Notes) > 0 {
			fmt.Fprintf(w, "\nnote: %s\n", strings.Join(r.Notes, "\nnote: "))
		}
		if len(r.Files) > 0 {
			fmt.Fprintf(w, "\nin %s: %s\n", dir, strings.Join(r.Files, ", "))
		}
	}
}

func printPhase(w io.Writer, p powder.RefinedPhase, weighed bool) {
	number := func(value, sigma float64) string { return cif.WithUncertainty(value, sigma, 0) }
	fmt.Fprintf(w, "\n%s in %s (No. %d)", p.Formula, p.Group.Symbol, p.Group.Number)
	if weighed {
		fmt.Fprintf(w, ": %s%% by weight", number(p.WeightPercent, p.WeightSigma))
	}
	fmt.Fprint(w, "\n  cell")
	for i, v := range p.Cell {
		fmt.Fprint(w, " ", number(v, p.CellSigma[i]))
	}
	fmt.Fprintf(w, "\n  R(Bragg) %.1f%%; atoms moved by up to %.3f Å\n  site\tWyckoff\tx\ty\tz\toccupancy\tB\n", 100*p.RBragg, p.Moved)
	for _, s := range p.Sites {
		fmt.Fprintf(w, "  %s\t%d%s", s.Label, s.Multiplicity, s.Wyckoff)
		for axis, v := range s.Position {
			fmt.Fprint(w, "\t", number(v, s.PositionSigma[axis]))
		}
		fmt.Fprintf(w, "\t%s\t%s\n", number(s.Occupancy, s.OccupancySigma), number(s.B, s.BSigma))
	}
}
