package xrd

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
)

func TestCrystallinityGradient(t *testing.T) {
	cell, _ := crystal.NewCell(5, 6, 7, 80, 100, 115)
	c, err := NewCrystallinity(cell, []crystal.Element{14, 8, 8, 14}, Observation{Wavelength: 1.54, Range: Interval{10, 60}, Windows: []Window{{Interval: Interval{20, 35}}}})
	if err != nil {
		t.Fatal(err)
	}
	x, grad := make([]float64, 12), make([]float64, 12)
	for i := range x {
		x[i] = 9 * rand.Float64()
	}
	c.Evaluate(x, grad)
	want := fd.Gradient(nil, func(x []float64) float64 { return c.Evaluate(x, nil) }, x, &fd.Settings{Formula: fd.Central})
	if !floats.EqualApprox(grad, want, 1e-6) {
		t.Error(grad, want)
	}
}
