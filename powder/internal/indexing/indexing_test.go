package indexing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/xrd"
)

func eachLattice(test func(c candidate)) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, plan := range schedule {
		for range 5 {
			b := batch{bravais: plan.bravais}
			if g := b.randomMetric(random); g.possible() {
				test(candidate{bravais: plan.bravais, g: g})
			}
		}
	}
}

func distinctValues(values []float64) []float64 {
	slices.Sort(values)
	return slices.CompactFunc(values, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 })
}

func TestRowsHoldEveryLineOfTheLattice(t *testing.T) {
	problem := Problem{Wavelength: 1.5}
	eachLattice(func(c candidate) {
		var w workspace
		var got, want []float64
		w.list(c.bravais, &c.g, problem.q(35))
		for _, r := range w.reflections {
			got = append(got, r.q)
		}
		all, err := xrd.Reflections(c.primitive(), problem.Wavelength, xrd.Interval{Low: 0.01, High: 35})
		testenv.Check(t, err)
		for _, r := range all {
			want = append(want, problem.q(r.TwoTheta))
		}
		if got, want = distinctValues(got), distinctValues(want); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%v: %d lines, want %d", c.bravais, len(got), len(want))
		}
	})
}

func TestFramesRecoverTheLattice(t *testing.T) {
	eachLattice(func(c candidate) {
		original, frames := newEntry(c), framesOf(c.primitive(), 1e-6)
		for _, f := range frames {
			if e := newEntry(f.candidate(c.shift)); !e.within(&original, 1e-6) || f.system < c.system {
				t.Errorf("%v has a frame %v that is another lattice", c.bravais, f.bravais)
			}
		}
		if !slices.ContainsFunc(frames, func(f frame) bool { return f.bravais == c.bravais }) {
			t.Errorf("%v is not among its own frames", c.bravais)
		}
	})
}

func TestFiguresOfMerit(t *testing.T) {
	// The lines lie on every other possible one, and miss by 1e-4 in q, which is 0.01°.
	var s Solution
	var p pattern
	var matches []match
	var possible []float64
	for i := 1.0; i <= 30; i++ {
		possible, s.HKL = append(possible, 0.02*i-0.01, 0.02*i), append(s.HKL, &[3]int{})
		matches, p.lines = append(matches, match{q: 0.02*i + 1e-4, miss: 1e-4}), append(p.lines, line{perDegree: 0.01})
	}
	s.merits(&p, matches, possible)
	if m20, f30 := 0.4001/(2*1e-4*40), 30/(0.01*60); math.Abs(s.M20-m20) > 1e-6 || math.Abs(s.FN-f30) > 1e-6 || s.N != 30 {
		t.Errorf("M20 = %g and F%d = %g, want %g and %g", s.M20, s.N, s.FN, m20, f30)
	}
}
