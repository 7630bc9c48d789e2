package powder

import (
	"math"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/xrd/pattern"
)

func TestFindPeaksRecoversTheSimulation(t *testing.T) {
	sim := laboratory()
	found := testenv.Must(FindPeaks(testenv.Must(Simulate(rutile(), sim)), Options{}))
	lines := testenv.Must(sim.Lines(rutile()))
	for _, p := range found.List {
		distance := math.Inf(1)
		for _, l := range lines {
			distance = min(distance, math.Abs(l.TwoTheta-p.TwoTheta))
		}
		testenv.Near(t, "the distance to a line", distance, 0, 0.04)
	}
	if len(found.List) < len(lines)-3 {
		t.Errorf("found %d peaks of %d", len(found.List), len(lines))
	}
	testenv.Near(t, "the width at 55°", found.Shape.Width(55), math.Hypot(0.1, 0.12*math.Tan(numeric.Theta(55))), 0.005)
	testenv.Near(t, "the Lorentzian share", found.Shape.Lorentzian(40), 0.5, 0.05)
	testenv.Near(t, "the background at 48°", found.Background.Curve([]float64{48})[0], 104.4, 3)
	testenv.Near(t, "the noise", found.Noise, 10.4, 1.5)
}

func TestTheDataDecideTheDoublet(t *testing.T) {
	single, mean := pattern.Radiation{Wavelength: copper.Wavelength}, pattern.Radiation{Wavelength: 1.5418}
	for _, c := range []struct {
		actual, stated pattern.Radiation
		warnings       int
	}{{copper, copper, 0}, {copper, single, 0}, {copper, mean, 0}, {single, copper, 1}, {single, single, 0}} {
		sim := laboratory()
		sim.Radiation = c.actual
		scan := testenv.Must(Simulate(rutile(), sim))
		scan.Radiation = c.stated
		if found := testenv.Must(FindPeaks(scan, Options{})); found.Radiation != c.actual || len(found.Warnings) != c.warnings {
			t.Errorf("%v, stated as %v, was taken for %v with warnings %q", c.actual, c.stated, found.Radiation, found.Warnings)
		}
	}
}

func TestNoiseAloneHasNoPeaks(t *testing.T) {
	sim := laboratory()
	sim.Counts = 1e-6
	for _, sim.Background = range []float64{0.1, 3, 1e4} {
		for sim.Seed = range uint64(5) {
			if found, err := FindPeaks(testenv.Must(Simulate(rutile(), sim)), Options{}); err == nil {
				t.Errorf("background %g, seed %d: found %v", sim.Background, sim.Seed, found.List)
			}
		}
	}
}
