package powder

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

var copper = pattern.Radiation{Wavelength: 1.5405929, Second: 1.5444274, Ratio: 0.5}

func build(cell, formula string, positions ...crystal.Frac) crystal.Structure {
	s := crystal.Structure{Cell: testenv.Must(crystal.ParseCell(cell)), Positions: positions}
	for _, part := range testenv.Must(crystal.ParseFormula(formula)) {
		for range part.Count {
			s.Elements = append(s.Elements, part.Element)
		}
	}
	return s
}

// rutile has systematic absences, some of them beside strong lines.
func rutile() crystal.Structure {
	const u = 0.3048
	return build("4.594,4.594,2.959,90,90,90", "Ti2O4", crystal.Frac{}, crystal.Frac{0.5, 0.5, 0.5},
		crystal.Frac{u, u, 0}, crystal.Frac{-u, -u, 0}, crystal.Frac{0.5 + u, 0.5 - u, 0.5}, crystal.Frac{0.5 - u, 0.5 + u, 0.5})
}

// scattered has atoms at random places, so that no reflection is absent.
func scattered(cell string) crystal.Structure {
	random := rand.New(rand.NewPCG(1, 2))
	positions := make([]crystal.Frac, 9)
	for i := range positions {
		positions[i] = crystal.Frac{random.Float64(), random.Float64(), random.Float64()}
	}
	return build(cell, "Ca2Si2O5", positions...)
}

func laboratory() Simulation {
	return Simulation{
		Radiation: copper, Range: xrd.Interval{Low: 10, High: 85}, Step: 0.02, Width: 0.1, Broadening: 0.12,
		Lorentzian: 0.5, B: 0.5, Background: 100, Noise: true, Seed: 1,
	}
}

func reduced(t *testing.T, scan pattern.Scan, cell crystal.Cell, o Options) Reduction {
	t.Helper()
	r, err := Reduce(scan, cell, o)
	if err != nil {
		t.Fatal(err)
	}
	checkPartition(t, r)
	return r
}

// checkPartition requires every reflection in the range to be in one window or else excluded.
func checkPartition(t *testing.T, r Reduction) {
	t.Helper()
	o := r.Observation
	for k := 1; k < len(o.Windows); k++ {
		if o.Windows[k].Low <= o.Windows[k-1].High {
			t.Errorf("windows %v and %v overlap", o.Windows[k-1], o.Windows[k])
		}
	}
	for _, reflection := range testenv.Must(xrd.Reflections(r.Cell, o.Wavelength, o.Range)) {
		homes := 0
		for _, w := range o.Windows {
			if w.Contains(reflection.TwoTheta) {
				homes++
			}
		}
		if numeric.AnyContains(o.Excluded, reflection.TwoTheta) {
			homes++
		}
		if homes != 1 {
			t.Errorf("reflection %v at %.5f° has %d homes", reflection.HKL, reflection.TwoTheta, homes)
		}
	}
}

// A comparison sets the windows against the intensities of a known structure.
type comparison struct {
	r      float64 // Σ|observed − calculated| / Σ observed
	rmsZ   float64 // of the differences in units of Sigma
	ghosts int     // groups that are extinct but reported as seen
}

func compare(r Reduction, s crystal.Structure, b float64) (c comparison) {
	s.Cell = r.Cell
	o := r.Observation
	lines := testenv.Must(xrd.Probe{Wavelength: o.Wavelength}.Lines(s, o.Range, b))
	calculated := make([]float64, len(o.Windows))
	var observedSum, calculatedSum float64
	for k, w := range o.Windows {
		for _, l := range lines {
			if w.Contains(l.TwoTheta) {
				calculated[k] += l.Intensity
			}
		}
		observedSum, calculatedSum = observedSum+w.Intensity, calculatedSum+calculated[k]
	}
	for k, w := range o.Windows {
		difference := w.Intensity - calculated[k]*observedSum/calculatedSum
		c.r += math.Abs(difference) / observedSum
		c.rmsZ += numeric.Square(difference/w.Sigma) / float64(len(o.Windows))
		if calculated[k] == 0 && !w.InNoise {
			c.ghosts++
		}
	}
	c.rmsZ = math.Sqrt(c.rmsZ)
	return c
}

func stretched(cell crystal.Cell, a, b, c float64) crystal.Cell {
	return crystal.Cell{cell[0].Scale(a), cell[1].Scale(b), cell[2].Scale(c)}
}
