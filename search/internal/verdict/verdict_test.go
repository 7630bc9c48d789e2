package verdict

import (
	"slices"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testcase"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/trial"
	"github.com/comlmp/comlmp/xrd"
)

// solvedBarite returns a problem, and evidence to which there is no objection.
func solvedBarite(t *testing.T) (trial.Problem, Evidence) {
	t.Helper()
	s, data := testcase.Known(t, "barite")
	p := trial.Problem{Contents: []crystal.Formula{s.Formula()}, Data: data, Measured: true, Potential: potentials.Spec{Name: "general", OxidationStates: []float64{2, 6, -2}}}
	return p, Evidence{Trials: 40, Groups: []Group{
		{Best: trial.Result{Structure: s, Energy: -90, Fit: trial.Fit{Misfit: 0.002}}, Count: 5},
		{Best: trial.Result{Structure: s, Energy: -91, Fit: trial.Fit{Misfit: 0.05}}, Count: 20},
	}}
}

func TestEachObjection(t *testing.T) {
	type change func(p *trial.Problem, e *Evidence, best *trial.Result)
	positions := func(p *trial.Problem) { p.Data.HasIntensities, p.Potential.Name = false, "user" }
	strontium := func(p *trial.Problem, _ *Evidence, r *trial.Result) {
		r.Structure = substituted(r.Structure, 56, 38.0/56)
		r.Fit, _ = p.Fit(r.Structure)
	}
	for _, c := range []struct {
		level, words string
		change       change
	}{
		{Solved, "found in 5 of 40", func(*trial.Problem, *Evidence, *trial.Result) {}},
		{NotSolved, "no trial", func(_ *trial.Problem, e *Evidence, _ *trial.Result) { e.Groups = nil }},
		{NotSolved, "no reflection", func(_ *trial.Problem, e *Evidence, _ *trial.Result) { e.Unexplained = 0.4 }},
		{Doubtful, "no reflection", func(_ *trial.Problem, e *Evidence, _ *trial.Result) { e.Unexplained = 0.15 }},
		{NotSolved, "no structure fits", func(_ *trial.Problem, _ *Evidence, r *trial.Result) { r.Fit.Misfit = 0.3 }},
		{Doubtful, "only 2 of 40", func(_ *trial.Problem, e *Evidence, _ *trial.Result) { e.Groups[0].Count = 2 }},
		{Doubtful, "1.4 times as many electrons on the Sr", strontium},
		{Doubtful, "bonds at least 8% shorter", func(_ *trial.Problem, _ *Evidence, r *trial.Result) { r.Strain = -0.08 }},
		{Doubtful, "first two", func(_ *trial.Problem, e *Evidence, r *trial.Result) { e.Groups[1].Best = *r }},
		{Doubtful, "only roughly", func(p *trial.Problem, _ *Evidence, r *trial.Result) { p.VariableCell, r.Fit.Misfit = true, 0.04 }},
		{Doubtful, "cannot confirm", func(p *trial.Problem, _ *Evidence, _ *trial.Result) { p.Data.HasIntensities = false }},
		{Doubtful, "hydrogen", func(_ *trial.Problem, _ *Evidence, r *trial.Result) { r.Structure.Elements[23] = 1 }},
		{Solved, "fits the data", func(p *trial.Problem, _ *Evidence, _ *trial.Result) { positions(p) }},
		{Doubtful, "lacks 50%", func(p *trial.Problem, _ *Evidence, r *trial.Result) { positions(p); r.Fit.Absent = 0.5 }},
		{Doubtful, "none was observed", func(p *trial.Problem, _ *Evidence, r *trial.Result) { positions(p); r.Fit.Misfit = 0.12 }},
	} {
		p, e := solvedBarite(t)
		c.change(&p, &e, &e.Groups[0].Best)
		if v := Judge(p, e); v.Level != c.level || !strings.Contains(v.Reason, c.words) {
			t.Errorf("got %+v, want %s with %q", v, c.level, c.words)
		}
	}
}

func TestAFitBeatsALowerEnergy(t *testing.T) {
	p, e := solvedBarite(t)
	if fits, stabler := Score(p, e.Groups[0].Best), Score(p, e.Groups[1].Best); fits >= stabler {
		t.Errorf("the structure that fits scores %v, and the stabler one %v", fits, stabler)
	}
}

func TestARunSettlesLaterWhenInDoubt(t *testing.T) {
	for _, c := range []struct {
		trials, found int
		strain        float64
		settled       bool
	}{{40, 4, 0, true}, {39, 30, 0, false}, {500, 3, 0, false}, {40, 30, 0.1, false}, {100, 8, 0.1, true}} {
		p, e := solvedBarite(t)
		e.Trials, e.Groups[0].Count, e.Groups[0].Best.Strain = c.trials, c.found, c.strain
		if Settled(p, e) != c.settled {
			t.Errorf("%+v: got the opposite", c)
		}
	}
}

func TestAListMayLackItsWeakLinesButNoOthers(t *testing.T) {
	for _, c := range []struct {
		name      string
		low, high float64 // shares of the strongest line, between which lines are left out
		level     string
	}{
		{"cut at 2.5%", 0, 0.025, Solved},
		{"cut at 5%", 0, 0.05, Doubtful},
		{"without middling lines", 0.1, 0.15, Doubtful},
	} {
		p, e := solvedBarite(t)
		var top float64
		for _, w := range p.Data.Windows {
			top = max(top, w.Intensity)
		}
		p.Measured = false
		p.Data.Windows = slices.DeleteFunc(p.Data.Windows, func(w xrd.Window) bool {
			return w.Intensity > c.low*top && w.Intensity < c.high*top
		})
		e.Groups = e.Groups[:1]
		best := &e.Groups[0].Best
		if best.Fit, _ = p.Fit(best.Structure); best.Fit.Misfit <= mostIntensityMisfit {
			t.Errorf("%s: a misfit of %v needs no forgiving", c.name, best.Fit.Misfit)
		}
		if v := Judge(p, e); v.Level != c.level {
			t.Errorf("%s: got %+v, want %s", c.name, v, c.level)
		}
	}
}
