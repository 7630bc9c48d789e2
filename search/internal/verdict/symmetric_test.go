package verdict

import (
	"strings"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/contents"
	"github.com/comlmp/comlmp/search/internal/wyckoff"
)

func sharing(elements ...crystal.Element) contents.Contents {
	site := potentials.Species{Count: 4}
	for _, e := range elements {
		site.Occupants = append(site.Occupants, potentials.Occupant{Element: e, Occupancy: 1 / float64(len(elements)), State: 2})
	}
	return contents.Contents{Species: []potentials.Species{site}, Surprise: float64(len(elements))}
}

func TestEachDoubtWithSymmetry(t *testing.T) {
	type change func(e *Evidence, best *wyckoff.Solution)
	for _, c := range []struct {
		level, words string
		change       change
	}{
		{Solved, "found in 5 of 40", func(*Evidence, *wyckoff.Solution) {}},
		{NotSolved, "no structure fits", func(e *Evidence, _ *wyckoff.Solution) { e.Groups[0].Best.Fit.Misfit = 0.5 }},
		{Doubtful, "only roughly", func(e *Evidence, _ *wyckoff.Solution) { e.Groups[0].Best.Fit.Misfit = 0.25 }},
		{Doubtful, "R(Bragg) 40%", func(e *Evidence, _ *wyckoff.Solution) { e.Groups[0].RBragg = 0.4 }},
		{Doubtful, "density", func(e *Evidence, _ *wyckoff.Solution) { e.Roominess = 4 }},
		{Doubtful, "bond valences", func(_ *Evidence, s *wyckoff.Solution) { s.Strain = 2 }},
		{Doubtful, "only 1 of 40", func(e *Evidence, _ *wyckoff.Solution) { e.Groups[0].Count = 1 }},
		{Doubtful, "hold Cu and which Fe", func(_ *Evidence, s *wyckoff.Solution) {
			s.Exchange = &wyckoff.Exchange{Elements: [2]crystal.Element{29, 26}, Rise: 0.5}
		}},
		{Doubtful, "agree on the positions of Ba, S, but not on those of O", func(e *Evidence, _ *wyckoff.Solution) { e.Groups[1].Score = 1 }},
		{Solved, "found in", func(e *Evidence, _ *wyckoff.Solution) { e.Groups[1].Score = 2.5 }},
		{Doubtful, "first two candidates", func(e *Evidence, _ *wyckoff.Solution) {
			e.Indexed, e.Groups[1].Score = &IndexedCell{Score: 30, Larger: 1}, 2.5
		}},
		{Doubtful, "cannot confirm 60 free", func(_ *Evidence, s *wyckoff.Solution) { s.Parameters = 60 }},
		{Doubtful, "to within 0.5", func(_ *Evidence, s *wyckoff.Solution) { s.Spread = 0.5 }},
		{Doubtful, "0.6 times as many electrons on the Ba", func(_ *Evidence, s *wyckoff.Solution) {
			s.Scattering = &wyckoff.Scattering{Element: 56, Factor: 0.6}
		}},
		{Solved, "found in", func(e *Evidence, _ *wyckoff.Solution) { e.Indexed = &IndexedCell{Score: 30, Larger: 0.5} }},
		{Doubtful, "establish its cell", func(e *Evidence, _ *wyckoff.Solution) { e.Indexed = &IndexedCell{Score: 2, Larger: 1} }},
		{Doubtful, "2 times as large", func(e *Evidence, _ *wyckoff.Solution) { e.Indexed = &IndexedCell{Score: 30, Larger: 2} }},
		{Doubtful, "establish its cell", func(e *Evidence, _ *wyckoff.Solution) {
			e.Indexed, e.Groups[0].Best.Fit.Misfit = &IndexedCell{Score: 12, Larger: 1}, 0.15
		}},
		{Doubtful, "repeats within the given cell", func(_ *Evidence, s *wyckoff.Solution) { s.Subcell = true }},
		{Doubtful, "not that Ba and La share", func(_ *Evidence, s *wyckoff.Solution) { s.Contents = 1 }},
		{Solved, "found in", func(_ *Evidence, s *wyckoff.Solution) { s.Contents = 2 }},
		{Doubtful, "refinement has moved", func(e *Evidence, _ *wyckoff.Solution) { e.Groups[0].Moved = 0.6 }},
	} {
		p, e := solvedBarite(t)
		p.Plan = &wyckoff.Plan{Contents: []contents.Contents{sharing(56), sharing(56, 57), sharing(56, 20)}}
		best := &wyckoff.Solution{Strain: 0.5, Parameters: 11, Observations: 60, Spread: 0.1}
		e.Groups[0].Best.Solution, e.Groups[1].Score, e.Roominess = best, 20, 1
		c.change(&e, best)
		if v := Judge(p, e); v.Level != c.level || !strings.Contains(v.Reason, c.words) {
			t.Errorf("got %v, want %s with %q", v, c.level, c.words)
		}
	}
}
