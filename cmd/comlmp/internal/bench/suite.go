// Package bench measures how often and how fast the search finds known structures.
//
// A search gets what a user would give it. Only afterwards is each trial's final structure
// compared with the known one, by crystal.Same with its default tolerance.
package bench

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/comlmp/comlmp/internal/atomicfile"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/suggest"
)

// Options scale a benchmark down, and say where its output goes.
type Options struct {
	// Only names the experiments to run. Empty means all.
	Only []string
	// Trials and Time, unless zero, cap each run.
	Trials int
	Time   time.Duration
	// Workers is the number of processes. Zero means one for each CPU.
	Workers int
	Seed    uint64
	// Out, unless empty, keeps a run directory for each experiment, and results.json.
	Out string
	// Plot, unless empty, is the file for the paper's figures.
	Plot string
	// Log gets a line when an experiment starts and when a run ends.
	Log io.Writer
}

// Suite is a list of experiments.
type Suite struct {
	experiments []experiment
	// finish, if set, runs last, while the run directories still exist.
	finish func(*bench) error
}

type experiment struct {
	name string
	run  func(b *bench, name string) error
}

// bench is a suite while it runs.
type bench struct {
	ctx context.Context
	Options
	report Report
}

// Names lists the experiments in the order in which they run.
func (s Suite) Names() []string {
	var names []string
	for _, e := range s.experiments {
		names = append(names, e.name)
	}
	return names
}

// Run runs the chosen experiments. After a failure, the report holds those that had ended.
func (s Suite) Run(ctx context.Context, o Options) (report Report, err error) {
	if err := checkNames(o.Only, s.Names()); err != nil {
		return report, err
	}
	if o.Out == "" {
		if o.Out, err = os.MkdirTemp("", "comlmp-bench-"); err != nil {
			return report, err
		}
		defer os.RemoveAll(o.Out)
	} else if err := makeEmpty(o.Out); err != nil {
		return report, err
	}
	b := &bench{ctx: ctx, Options: o}
	for _, e := range s.experiments {
		if !chosen(o.Only, e.name) {
			continue
		}
		fmt.Fprintln(o.Log, "running", e.name)
		if err := e.run(b, e.name); err != nil {
			return b.report, fmt.Errorf("%s: %w", e.name, err)
		}
		if err := atomicfile.WriteJSON(filepath.Join(o.Out, "results.json"), b.report); err != nil {
			return b.report, err
		}
	}
	if s.finish != nil {
		err = s.finish(b)
	}
	return b.report, err
}

func chosen(only []string, name string) bool { return len(only) == 0 || slices.Contains(only, name) }

func checkNames(names, known []string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fault.Input("unknown experiment %q; %s", name, suggest.Hint(name, known, "", "choose from "+strings.Join(known, ", ")))
		}
	}
	return nil
}

// makeEmpty refuses a directory in use at the start, and not an hour into the benchmark.
func makeEmpty(dir string) error {
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return fault.Input("%s is not empty; choose another directory", dir)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fault.Input("%w; choose another directory", err)
	}
	return nil
}

// capped returns the smaller of two limits, where zero is no limit.
func capped[T int | time.Duration](a, b T) T {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}
