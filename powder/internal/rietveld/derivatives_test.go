package rietveld

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/powder/internal/peakfit"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// example has iron and manganese on one general position, and a partly filled oxygen site on another.
func example(group, cell string) symmetry.Result {
	s, g := crystal.Structure{Cell: testenv.Must(crystal.ParseCell(cell))}, testenv.Must(symmetry.Lookup(group))
	for _, site := range []symmetry.Site{
		{Element: 26, Occupancy: 0.7, Position: crystal.Frac{0.11, 0.23, 0.37}},
		{Element: 25, Occupancy: 0.3, Position: crystal.Frac{0.11, 0.23, 0.37}},
		{Element: 8, Occupancy: 0.8, Position: crystal.Frac{0.42, 0.09, 0.18}},
		{Element: 14, Occupancy: 1},
	} {
		for _, position := range g.Orbit(s.Cell, site.Position, 0.01) {
			s.Elements, s.Positions, s.Occupancies = append(s.Elements, site.Element), append(s.Positions, position), append(s.Occupancies, site.Occupancy)
		}
	}
	return testenv.Must(symmetry.Find(s, 0.001))
}

// flatScan is enough to calculate a curve on.
func flatScan(neutron bool) Measurement {
	m := Measurement{Options: peakfit.Options{FitOptions: pattern.FitOptions{Width: 0.2}}}
	m.Radiation, m.Instrument.Neutron = testenv.Must(pattern.ParseRadiation("CuKa")), neutron
	for i := range 1500 {
		m.TwoTheta, m.Counts = append(m.TwoTheta, 15+0.05*float64(i)), append(m.Counts, float64(100+i%7))
	}
	return m
}

func examples() []symmetry.Result {
	return []symmetry.Result{example("P21/c", "5.1,6.2,7.3,90,104,90"), example("P31", "5.3,5.3,6.9,90,90,120"), example("C2", "7.1,5.2,5.8,90,97,90")}
}

func TestDerivativesAgainstFiniteDifferences(t *testing.T) {
	m := testenv.Must(New(t.Context(), examples(), []Measurement{flatScan(false), flatScan(true)}, Settings{}))
	for _, s := range m.scans {
		for _, c := range s.contributions {
			m.addTexture(c, [3]int{1, 0, 1}, -0.2)
			m.values[c.scale] = 1e-3
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	for k, p := range m.parameters {
		if m.parameters[k].free = true; p.kind != Scale && p.kind != Width {
			m.values[k] += 0.3 * p.Sigma * random.Float64()
		}
	}
	j, _ := m.emptyJacobian(m.freeIDs())
	offset := 0
	for _, s := range m.scans {
		s.refresh(m.values, 0.1)
		s.differentiate(m.values, j, offset)
		offset += len(s.x)
	}
	curves := func(k int, change float64) (y []float64) {
		values := slices.Clone(m.values)
		values[k] += change
		for _, s := range m.scans {
			y = append(y, s.curve(values)...)
		}
		return y
	}
	for k, p := range m.parameters {
		step, tolerance := 1e-6*min(p.Sigma, 1), 1e-5
		if p.kind == Cell { // see differentiate
			tolerance = 0.02
		}
		numerical := floats.SubTo(make([]float64, offset), curves(k, step), curves(k, -step))
		floats.Scale(1/(2*step), numerical)
		if miss := floats.Distance(numerical, j[k], 2) / floats.Norm(numerical, 2); !(miss < tolerance) {
			t.Errorf("the derivative by parameter %d (%s) is off by a share of %.2g", k, p.kind, miss)
		}
	}
}

// The sum over the unique reflections, with their multiplicities, must be the plain sum over all atoms
// and all reflections.
func TestIntensitiesAgainstASumWithoutSymmetry(t *testing.T) {
	phases := append(examples(), example("Fd-3m", "12,12,12,90,90,90"), example("R-3c", "8,8,13,90,90,120"))
	m := testenv.Must(New(t.Context(), phases, []Measurement{flatScan(false)}, Settings{}))
	wavelength := m.scans[0].radiation.Wavelength
	for _, c := range m.scans[0].contributions {
		within := xrd.Interval{High: 50}
		var got, want float64
		for _, r := range c.list {
			if within.Contains(r.form.Centres[0]) {
				got += r.multiplicity * r.square
			}
		}
		s := c.Standard
		for _, r := range testenv.Must(xrd.Reflections(s.Cell, wavelength, within)) {
			for _, sign := range []float64{1, -1} {
				var f complex128
				for i, e := range s.Elements {
					fPrime, fDoublePrime := xrd.Dispersion(e, wavelength)
					sin, cos := math.Sincos(sign * 2 * math.Pi * crystal.Cart(asFrac(r.HKL)).Dot(crystal.Cart(s.Positions[i])))
					f += times(s.Occupancy(i), complex(xrd.FormFactor(e, 0.5/r.D)+fPrime, fDoublePrime)*complex(cos, sin))
				}
				want += dot(f, f) * r.Damping(startB)
			}
		}
		testenv.Near(t, "Σ|F|² in "+c.Group.Symbol, got, want, 1e-8*want)
	}
}
