package powder

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// The structure has no centre of symmetry, so that Friedel mates differ.
func TestSimulatedLinesAgreeWithAComplexSum(t *testing.T) {
	const wavelength, holmium, hydrogen = 1.5406, 67, 1
	s := crystal.Structure{
		Cell: testenv.Must(crystal.NewCell(3.1, 4.3, 5.2, 81, 97, 103)), Elements: []crystal.Element{holmium, 26, hydrogen},
		Positions: []crystal.Frac{{0, 0, 0}, {0.31, 0.42, 0.17}, {0.7, 0.2, 0.6}},
	}
	for name, sim := range map[string]Simulation{"X-rays": {}, "no dispersion": {NoDispersion: true}, "neutrons": {Neutron: true, Deuterium: 1}} {
		sim.Radiation, sim.Range = pattern.Radiation{Wavelength: wavelength}, xrd.Interval{Low: 10, High: 50}
		lines := testenv.Must(sim.Lines(s))
		if len(lines) < 10 {
			t.Fatalf("%s: only %d lines", name, len(lines))
		}
		for _, l := range lines {
			var want float64
			for _, sign := range []float64{1, -1} {
				var sum complex128
				for i, e := range s.Elements {
					f := complex(xrd.FormFactor(e, 0.5/l.D), 0)
					if sim.Neutron {
						f = []complex128{8.01, 9.45, 6.671}[i]
					} else if !sim.NoDispersion {
						f += complex(xrd.Dispersion(e, wavelength))
					}
					phase := crystal.Cart{float64(l.HKL[0]), float64(l.HKL[1]), float64(l.HKL[2])}.Dot(crystal.Cart(s.Positions[i]))
					sum += f * cmplx.Rect(1, sign*2*math.Pi*phase)
				}
				want += math.Pow(cmplx.Abs(sum), 2) * xrd.LorentzPolarization(l.TwoTheta)
			}
			if sim.Neutron {
				want /= 1 + math.Pow(math.Cos(l.TwoTheta*math.Pi/180), 2)
			}
			testenv.Near(t, name, l.Intensity, want, 1e-8*want)
		}
	}
}
