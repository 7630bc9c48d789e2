package lmp_test

import (
	"math"
	"slices"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/lmp"
)

// collapsing falls to −∞ behind a barrier near 1.4 Å.
func collapsing(guard bool) lmp.Model {
	return lmp.Model{
		Elements: []crystal.Element{sodium, chlorine},
		Commands: []string{"pair_style buck 6", "pair_coeff * * 1756.87 0.35132 214.736"},
		Guard:    guard,
	}
}

func TestGuardTurnsCollapseIntoRepulsion(t *testing.T) {
	s := crystal.Structure{Cell: crystal.Cell{{20, 0, 0}, {3, 20, 0}, {0, 0, 20}}, Elements: []crystal.Element{chlorine, sodium}}
	guarded, bare := start(t, s, collapsing(true)), start(t, s, collapsing(false))
	const step = 0.01
	previous, previousSlope := math.NaN(), math.NaN()
	for i := 250; i > 0; i-- {
		r := step * float64(i)
		x := []float64{0, 0, 0, 20 + r, 0, 0} // the overlap is with an image
		energy, gradient := evaluate(t, guarded, x)
		bareEnergy, bareGradient := evaluate(t, bare, x)
		if r > 1.8 && (energy != bareEnergy || !slices.Equal(gradient, bareGradient)) {
			t.Errorf("at %.2f Å the guard changed %v to %v", r, bareEnergy, energy)
		}
		if r < 1 && bareEnergy > 0 {
			t.Fatalf("at %.2f Å the bare potential has not collapsed", r)
		}
		slope := gradient[3]
		if slope >= 0 || math.Abs((previous-energy)/step-(slope+previousSlope)/2) > 0.05 {
			t.Errorf("at %.2f Å: slope %v, and the energy went from %v to %v", r, slope, previous, energy)
		}
		previous, previousSlope = energy, slope
	}
}

func TestGuardCopesWithAHeapOfAtoms(t *testing.T) {
	s := scatter(cells["rectangular"], 1)
	energy, gradient := evaluate(t, start(t, s, collapsing(true)), make([]float64, 3*s.Len()))
	if energy < 0 || energy > 2000 || slices.Max(gradient) > 300 {
		t.Errorf("energy %v and gradient %v", energy, gradient)
	}
}
