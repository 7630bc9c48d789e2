package xrd

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
)

func newCrystallinity(t *testing.T, s crystal.Structure, o Observation, options ...Option) *Crystallinity {
	t.Helper()
	c, err := NewCrystallinity(s.Cell, s.Elements, o, options...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestCrystallinityGradientOnTriclinicCells(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	o := Observation{Wavelength: 1.54, Range: Interval{10, 70}, Windows: []Window{{Interval: Interval{25, 45}}}}
	for range 20 {
		s := randomStructure(rng)
		x := s.Coordinates()
		c, grad, single := newCrystallinity(t, s, o), make([]float64, len(x)), make([]float64, len(x))
		d := c.Evaluate(x, grad)
		want := fd.Gradient(nil, func(x []float64) float64 { return c.Evaluate(x, nil) }, x, &fd.Settings{Formula: fd.Central})
		if miss := floats.Distance(grad, want, 2) / floats.Norm(want, 2); !(miss < 1e-7) {
			t.Errorf("cell %v: gradient off by %.2g", s.Cell.Parameters(), miss)
		}
		dSingle := newCrystallinity(t, s, o, SinglePrecision()).Evaluate(x, single)
		if miss := floats.Distance(single, want, 2) / floats.Norm(want, 2); !(miss < 2e-5 && math.Abs(d-dSingle) < 1e-5) {
			t.Errorf("cell %v: single precision gives D = %g for %g, gradient off by %.2g", s.Cell.Parameters(), dSingle, d, miss)
		}
		if n := testing.AllocsPerRun(1, func() { c.Evaluate(x, grad) }); n != 0 {
			t.Errorf("%g allocations per call", n)
		}
	}
}

func TestWhichReflectionsCount(t *testing.T) {
	s := silicon()
	lines, err := Lines(s, 1.541, Interval{20, 60}, 0)
	if err != nil || len(lines) != 3 {
		t.Fatal(lines, err)
	}
	var peak [3]Window
	for i, line := range lines {
		peak[i].Interval = Interval{line.TwoTheta - 0.1, line.TwoTheta + 0.1}
	}
	first, second, third := lines[0].Intensity, lines[1].Intensity, lines[2].Intensity
	lost := Window{Interval: peak[1].Interval, InNoise: true}
	for name, c := range map[string]struct {
		windows  []Window
		excluded []Interval
		want     float64
	}{
		"all seen":     {peak[:], nil, 0},
		"one seen":     {peak[:1], nil, (second + third) / (first + second + third)},
		"one in noise": {[]Window{peak[0], lost}, nil, third / (first + third)},
		"one excluded": {peak[:1], []Interval{{55, 60}}, second / (first + second)},
	} {
		o := Observation{Wavelength: 1.541, Range: Interval{20, 60}, Windows: c.windows, Excluded: c.excluded}
		if d := newCrystallinity(t, s, o).Evaluate(s.Coordinates(), nil); math.Abs(d-c.want) > 1e-12 {
			t.Errorf("%s: D = %g, want %g", name, d, c.want)
		}
	}
}

func TestPeaksOnNoReflectionAreRefused(t *testing.T) {
	s := silicon()
	o := Observation{Wavelength: 1.541, Range: Interval{20, 60}, Windows: []Window{{Interval: Interval{30, 30.2}}}}
	if _, err := NewCrystallinity(s.Cell, s.Elements, o); !fault.IsInput(err) {
		t.Errorf("got %v", err)
	}
}
