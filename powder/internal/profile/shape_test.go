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
	shape := Shape{xrd.Interval{Low: 10, High: 80}, [ShapeTerms]float64{-2, 0.2, 0.1, 0.5, 0.1, 0.1, 0.05, 0.2}}
	form := shape.At(30, 0, pattern.Radiation{Wavelength: 1.5405929, Second: 1.5444274, Ratio: 0.5})
	stretchedOut := func(u float64) float64 { return form.Value(30+math.Tan(u)/10) / numeric.Square(math.Cos(u)) / 10 }
	testenv.Near(t, "the area", quad.Fixed(stretchedOut, -math.Pi/2, math.Pi/2, 400, nil, 0), 1, 1e-4)
	central := &fd.Settings{Formula: fd.Central}
	for _, x := range []float64{29.7, 29.95, 30.04, 30.3} {
		slopes := form.Slopes(x)
		testenv.Near(t, "the slope by position", slopes.Position, -fd.Derivative(form.Value, x, central), 1e-5)
		for k, got := range slopes.Terms(shape.Variables(30)) {
			testenv.Near(t, "the slope by a term", got, fd.Derivative(func(v float64) float64 {
				changed := shape
				changed.Terms[k] = v
				f := changed.At(30, 0, pattern.Radiation{Wavelength: 1.5405929, Second: 1.5444274, Ratio: 0.5})
				return f.Value(x)
			}, shape.Terms[k], central), 1e-6)
		}
	}
}
