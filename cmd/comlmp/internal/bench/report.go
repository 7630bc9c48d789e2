package bench

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// Report holds the results of a suite.
type Report struct {
	Runs       []Run        `json:"runs,omitempty"`
	Trap       []Escape     `json:"quartz_trap,omitempty"`
	Checks     []Check      `json:"checks,omitempty"`
	Steps      []StepCost   `json:"steps,omitempty"`
	Kernels    []KernelCost `json:"kernels,omitempty"`
	Throughput *Throughput  `json:"throughput,omitempty"`
}

// none fills a cell that has no value.
const none = "–"

// WriteMarkdown writes a table for each part that has results. Tabs mark the columns for a tabwriter.
func (r Report) WriteMarkdown(w io.Writer) {
	r.writeRuns(w)
	writeTable(w, "Quartz trials trapped near −52.9 eV/SiO₂, after a variable-cell relaxation",
		[]string{"trials", "space group", "eV/SiO₂", "quartz"}, r.Trap,
		func(e Escape) []any { return []any{e.Count, e.SpaceGroup, fmt.Sprintf("%.2f", e.Energy), e.Quartz} })
	writeTable(w, "Jobs without an answer, which must not be called solved", []string{"experiment", "verdict"}, r.Checks,
		func(c Check) []any { return []any{c.Name, c.Verdict} })
	writeTable(w, "A step of the search",
		[]string{"crystal", "atoms", "reflections", "steps timed", "CPU µs", "% outside LAMMPS", "worker MB"}, r.Steps,
		func(s StepCost) []any {
			return []any{s.Compound, s.Atoms, s.Reflections, s.Steps, s.Microseconds, 100 * s.Outside, s.WorkerMB}
		})
	writeTable(w, "Structure factors with their gradient, in µs",
		[]string{"crystal", "atoms", "reflections", "portable", "double", "single", "portable/double", "portable/single"}, r.Kernels,
		func(k KernelCost) []any {
			return []any{k.Compound, k.Atoms, k.Reflections, k.Portable, k.Double, k.Single, k.Portable / k.Double, k.Portable / k.Single}
		})
	if r.Throughput != nil {
		writeTable(w, "Quartz on one worker and on two", []string{"trials", "s on one", "s on two", "throughput ratio"},
			[]Throughput{*r.Throughput}, func(t Throughput) []any { return []any{t.Trials, t.OneWorkerSeconds, t.TwoWorkersSeconds, t.Ratio} })
	}
}

func (r Report) writeRuns(w io.Writer) {
	const title = "Trials that end in the right structure, with 95% intervals"
	heads := []string{"experiment", "atoms", "right", "evaluations per right", "CPU s per right"}
	cells := func(run Run, more ...any) []any {
		var evaluations, seconds float64
		if right := float64(run.Rate.Right); right > 0 {
			evaluations, seconds = float64(run.Evaluations)/right, run.CPUSeconds/right
		}
		return append([]any{run.Name, run.Atoms, run.Rate, evaluations, seconds}, more...)
	}
	if slices.ContainsFunc(r.Runs, func(run Run) bool { return run.Paper != "" }) {
		writeTable(w, title, append(heads, "paper"), r.Runs, func(run Run) []any { return cells(run, run.Paper) })
		return
	}
	writeTable(w, title, append(heads, "wall s", "best is right", "verdict"), r.Runs,
		func(run Run) []any { return cells(run, run.WallSeconds, run.BestRight, run.Verdict) })
}

func writeTable[T any](w io.Writer, title string, heads []string, rows []T, cells func(T) []any) {
	if len(rows) == 0 {
		return
	}
	line := func(texts []string) { fmt.Fprintf(w, "| %s\t|\n", strings.Join(texts, "\t| ")) }
	fmt.Fprintf(w, "%s:\n\n", title)
	line(heads)
	line(slices.Repeat([]string{"---"}, len(heads)))
	for _, row := range rows {
		var texts []string
		for _, cell := range cells(row) {
			texts = append(texts, cellText(cell))
		}
		line(texts)
	}
	fmt.Fprintln(w)
}

// cellText gives measurements three digits, without exponents. One of 0 was not measured.
func cellText(cell any) string {
	switch cell {
	case 0.0, "":
		return none
	case true:
		return "yes"
	case false:
		return "no"
	}
	if v, ok := cell.(float64); ok {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return fmt.Sprint(cell)
}
