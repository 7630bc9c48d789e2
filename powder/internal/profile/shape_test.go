package profile

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

func TestShapeHasUnitAreaAndRightSlopes(t *testing.T) {
	copper := pattern.Radiation{Wavelength: 1.5405929, Second: 1.5444274, Ratio: 0.5}
	shape := Shape{xrd.Interval{Low: 10, High: 80}, [ShapeTerms]float64{-2, 0.2, 0.1, 0.5, 0.1, 0.1, 0.05, 0.2}}
	form := shape.At(30, 0, copper)
	stretchedOut := func(u float64) float64 { return form.Value(30+math.Tan(u)/10) / numeric.Square(math.Cos(u)) / 10 }
	testenv.Near(t, "the area", quad.Fixed(stretchedOut, -math.Pi/2, math.Pi/2, 400, nil, 0), 1, 1e-4)
	central := &fd.Settings{Formula: fd.Central}
	for _, x := range []float64{29.7, 29.95, 30.04, 30.3} {
		var samples Samples
		form.Sample([]float64{x}, &samples)
		testenv.Near(t, "the slope by position", samples.Position[0], fd.Derivative(func(position float64) float64 {
			moved := NewForm(position, copper, form.flanks[0], form.flanks[1])
			return moved.Value(x)
		}, 30, central), 1e-5)
		for k, term := range shape.Slopes(30, &samples) {
			testenv.Near(t, "the slope by a term", term.Factor*term.Samples[0], fd.Derivative(func(v float64) float64 {
				changed := shape
				changed.Terms[k] = v
				f := changed.At(30, 0, copper)
				return f.Value(x)
			}, shape.Terms[k], central), 1e-6)
		}
	}
}
