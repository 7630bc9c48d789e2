package bench

import (
	"cmp"
	"fmt"
	"path/filepath"
	"time"

	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/atomicfile"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/xrd/pattern"
)

const scanTime = 30 * time.Second

// Simulated solves noisy scans of other chemistries, and jobs that must not be called solved.
func Simulated() Suite {
	var s Suite
	for _, c := range scanCases() {
		s.experiments = append(s.experiments, experiment{c.name, c.run})
	}
	return s
}

// Check is the answer to a job that has no solution.
type Check struct {
	Name string `json:"name"`
	// Verdict is the search's, or "refused" if the job did not start.
	Verdict string `json:"verdict"`
}

func (c scanCase) run(b *bench, name string) error {
	t, err := c.task(b.Seed)
	if err != nil {
		return err
	}
	t.time = cmp.Or(b.Time, scanTime)
	r, err := b.solve(name, t)
	if fault.IsInput(err) { // what a user would get, and so a result
		fmt.Fprintf(b.Log, "  refused: %v\n", err)
		r.Atoms, r.Verdict, r.Rate, err = t.job.Formula.Len(), "refused", newRate(0, 0), nil
	}
	switch {
	case err != nil:
	case c.solvable():
		b.report.Runs = append(b.report.Runs, r)
	default:
		b.report.Checks = append(b.report.Checks, Check{name, r.Verdict})
	}
	return err
}

// WriteScans writes the chosen scans of Simulated to dir, with their right answers and a cases.json
// that has the arguments of comlmp solve for each. Its paths are relative to dir.
func WriteScans(dir string, only []string, seed uint64) error {
	if err := checkNames(only, Simulated().Names()); err != nil {
		return err
	}
	if err := makeEmpty(dir); err != nil {
		return err
	}
	cases := map[string]writtenCase{}
	for _, c := range scanCases() {
		if !chosen(only, c.name) {
			continue
		}
		written, err := c.write(dir, seed)
		if err != nil {
			return err
		}
		cases[c.name] = written
	}
	return atomicfile.WriteJSON(filepath.Join(dir, "cases.json"), cases)
}

type writtenCase struct {
	Args []string `json:"args"`
	// Reference is empty for a job that has no answer.
	Reference string `json:"reference,omitempty"`
}

func (c scanCase) write(dir string, seed uint64) (w writtenCase, err error) {
	t, err := c.task(seed)
	if err != nil {
		return w, err
	}
	p, scanFile := t.job.Cell.Parameters(), c.name+".xy"
	cell := fmt.Sprintf("%.7g,%.7g,%.7g,%.7g,%.7g,%.7g", p[0], p[1], p[2], p[3], p[4], p[5])
	w.Args = []string{"--formula", t.job.Formula.String(), "--cell", cell, "--pattern", scanFile, "--wavelength", tube}
	if c.positionsOnly {
		w.Args = append(w.Args, "--positions-only")
	}
	if err := pattern.WriteScan(filepath.Join(dir, scanFile), *t.job.Scan); err != nil || !c.solvable() {
		return w, err
	}
	w.Reference = c.name + ".extxyz"
	return w, format.WriteFile(filepath.Join(dir, w.Reference), format.Frame{Structure: t.reference})
}
