package xrd

import (
	"math"
	"testing"

	"github.com/comlmp/comlmp/crystal"
)

// The expected values are those of International Tables C, table 4.2.6.8, which come from another theory.
func TestDispersionAgreesWithInternationalTables(t *testing.T) {
	const copper, molybdenum = 1.5406, 0.7093
	for _, c := range []struct {
		element                    crystal.Element
		wavelength, real, imagined float64
	}{
		{1, copper, 0, 0}, {8, copper, 0.049, 0.032}, {14, copper, 0.254, 0.330}, {26, copper, -1.134, 3.197},
		{27, copper, -2.365, 3.614}, {82, copper, -4.075, 8.506}, {26, molybdenum, 0.346, 0.844}, {39, molybdenum, -2.796, 3.567},
	} {
		re, im := Dispersion(c.element, c.wavelength)
		if limit := 0.05 + 0.004*float64(c.element); math.Abs(re-c.real) > limit || math.Abs(im-c.imagined) > limit {
			t.Errorf("%v at %g Å: %.3f, %.3f; want %.3f, %.3f", c.element, c.wavelength, re, im, c.real, c.imagined)
		}
	}
}

func TestDispersionBeyondTheTable(t *testing.T) {
	for _, wavelength := range []float64{0.001, 1, 50} {
		if re, im := Dispersion(98, wavelength); !(math.Abs(re) < 50 && im > 0) {
			t.Errorf("at %g Å: %v, %v", wavelength, re, im)
		}
	}
}
