package powder

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/powder/internal/cellmatch"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/pawley"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

func eachPoint(change func(i int, x, y float64) float64) func(*pattern.Scan) {
	return func(scan *pattern.Scan) {
		for i, x := range scan.TwoTheta {
			scan.Counts[i] = change(i, x, scan.Counts[i])
		}
	}
}

func TestIntensitiesOfAwkwardScans(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		name   string
		adjust func(*Simulation)
		spoil  func(*pattern.Scan)
		maxR   float64
	}{
		{name: "plain", maxR: 0.015},
		{name: "no noise", adjust: func(s *Simulation) { s.Noise, s.Background = false, 0 }, maxR: 0.005},
		{name: "coarse", adjust: func(s *Simulation) { s.Step = 0.05 }, maxR: 0.02},
		{name: "asymmetric", adjust: func(s *Simulation) { s.Asymmetry = 1 }, maxR: 0.015},
		{name: "broad", adjust: func(s *Simulation) { s.Width = 1 }, maxR: 0.03},
		{name: "few counts", adjust: func(s *Simulation) { s.Counts, s.Background = 100, 20 }, maxR: 0.2},
		{name: "synchrotron", maxR: 0.015, adjust: func(s *Simulation) {
			s.Radiation, s.Range = pattern.Radiation{Wavelength: 0.4137}, xrd.Interval{Low: 4, High: 21}
			s.Step, s.Width, s.Broadening = 0.001, 0.005, 0.03
		}},
		{name: "hump", maxR: 0.02, spoil: eachPoint(func(_ int, x, y float64) float64 {
			hump := 12000 * math.Exp(-numeric.Square((x-25)/6)/2)
			return y + hump + math.Sqrt(hump)*random.NormFloat64()
		})},
		{name: "clipped and rescaled", maxR: 0.03, spoil: eachPoint(func(_ int, _, y float64) float64 { return max(0, y-110) / 1e4 })},
		{name: "spikes", maxR: 0.015, spoil: eachPoint(func(i int, _, y float64) float64 { return y + 2e4*float64(i%500/499) })},
		{name: "smoothed", maxR: 0.02, spoil: func(s *pattern.Scan) { s.Counts = numeric.Smoothed(numeric.Smoothed(s.Counts, 2), 1) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			sim := laboratory()
			if c.adjust != nil {
				c.adjust(&sim)
			}
			scan := testenv.Must(Simulate(rutile(), sim))
			if c.spoil != nil {
				c.spoil(&scan)
			}
			r := reduced(t, scan, stretched(rutile().Cell, 1.003, 1.003, 0.998), Options{})
			if got := compare(r, rutile(), sim.B); got.r > c.maxR || got.rmsZ > 1.5 || got.ghosts > 0 || r.Unexplained > 0.005 {
				t.Errorf("%+v, with %g unexplained", got, r.Unexplained)
			}
		})
	}
}

func TestRefinementKeepsSymmetry(t *testing.T) {
	for _, c := range []struct{ actual, given string }{
		{"4.9,4.9,5.4,90,90,120", "4.945,4.945,5.36,90,90,120"},
		{"5.1,5.1,5.1,55.3,55.3,55.3", "5.06,5.06,5.06,55.6,55.6,55.6"},
		{"5.15,5.71,6.32,90,99.2,90", "5.19,5.68,6.36,90,99.6,90"},
		{"5.1,5.9,6.6,84,101,106", "5.13,5.86,6.64,84.3,100.7,106.2"},
	} {
		s, sim := scattered(c.actual), laboratory()
		sim.Shift = Shift{Zero: 0.12, Displacement: 0.08}
		given := testenv.Must(crystal.ParseCell(c.given))
		r := reduced(t, testenv.Must(Simulate(s, sim)), given, Options{})
		got, want := r.Cell.Parameters(), s.Cell.Parameters()
		for i := range got {
			testenv.Near(t, c.actual, got[i], want[i], 3e-4*want[i])
			if want[i] == 90 || math.Abs(want[i]-120) < 1e-9 {
				testenv.Near(t, "a fixed angle", got[i], want[i], 1e-9)
			}
			if i > 0 && math.Abs(want[i]-want[i-1]) < 1e-9 {
				testenv.Near(t, "a tied parameter", got[i], got[i-1], 1e-9)
			}
		}
		testenv.Near(t, "the shift at 40°", r.Observed(40), sim.Observed(40), 0.01)
		if fit := compare(r, s, sim.B); fit.r > 0.04 || fit.rmsZ > 1.5 || r.Chance > 1e-6 {
			t.Errorf("%s: %+v, chance %g", c.actual, fit, r.Chance)
		}
	}
}

func TestWrongCellIsNotMadeToFit(t *testing.T) {
	wrong := stretched(rutile().Cell, 1, 1, 1.06)
	r := reduced(t, testenv.Must(Simulate(rutile(), laboratory())), wrong, Options{})
	testenv.Near(t, "c", r.Cell[2].Norm(), wrong[2].Norm(), cellmatch.MaxStrain*wrong[2].Norm())
	if r.Unexplained < 0.3 || !strings.Contains(strings.Join(r.Warnings, "\n"), "wavelength is wrong") {
		t.Errorf("unexplained %g, warnings %q", r.Unexplained, r.Warnings)
	}
}

func TestDenseReflectionsMatchByChance(t *testing.T) {
	r := reduced(t, testenv.Must(Simulate(rutile(), laboratory())), scattered("9.1,10.3,11.7,84,101,106").Cell, Options{})
	if r.Chance < 0.1 {
		t.Errorf("chance %g for an unrelated cell", r.Chance)
	}
	if n := len(testenv.Must(xrd.Reflections(r.Cell, copper.Wavelength, r.Observation.Range))); n > 1.02*pawley.MaxPairs {
		t.Errorf("the default range has %d reflections", n)
	}
}

func TestImpurityAndBetaAreExcluded(t *testing.T) {
	scan := testenv.Must(Simulate(rutile(), laboratory()))
	minor := laboratory()
	minor.Counts, minor.Background = 1000, 0
	floats.Add(scan.Counts, testenv.Must(Simulate(build("3.1,3.1,3.1,90,90,90", "W", crystal.Frac{}), minor)).Counts)
	minor.Radiation = testenv.Must(pattern.ParseRadiation("CuKb"))
	floats.Add(scan.Counts, testenv.Must(Simulate(rutile(), minor)).Counts)

	r := reduced(t, scan, rutile().Cell, Options{})
	strayAt := func(angle float64, beta bool) bool {
		return numeric.AnyContains(r.Observation.Excluded, angle) &&
			slices.ContainsFunc(r.Strays(), func(p Peak) bool { return math.Abs(p.TwoTheta-angle) < 0.03 && p.Beta == beta })
	}
	if !strayAt(28.78, false) || !strayAt(24.75, true) || r.Unexplained < 0.03 || r.Unexplained > 0.15 {
		t.Errorf("strays %+v, unexplained %g", r.Strays(), r.Unexplained)
	}
	if got := compare(r, rutile(), minor.B); got.r > 0.06 {
		t.Errorf("%+v", got)
	}
}

func TestOverrides(t *testing.T) {
	zero, share := 0.01, 0.4
	o := Options{
		Range: xrd.Interval{Low: 20, High: 60}, Exclude: []xrd.Interval{{Low: 35, High: 37}},
		FitOptions: pattern.FitOptions{
			NoBackground: true, Noise: 7, Width: 0.11, Lorentzian: &share, Zero: &zero, Displacement: new(float64), FixedCell: true,
		},
	}
	sim := laboratory()
	sim.Background = 0
	r := reduced(t, testenv.Must(Simulate(rutile(), sim)), rutile().Cell, o)
	if r.Cell != rutile().Cell || r.Shift != (Shift{Zero: zero}) || r.Noise != 7 || r.Background.Coefficients != nil {
		t.Errorf("cell %v, shift %v, noise %g, background %v", r.Cell, r.Shift, r.Noise, r.Background)
	}
	testenv.Near(t, "the width", r.Shape.Width(55), 0.11, 1e-4)
	testenv.Near(t, "the Lorentzian share", r.Shape.Lorentzian(55), share, 1e-4)
	testenv.Near(t, "the end of the range", r.Observation.Range.High, 60, 0.2)
	if !numeric.AnyContains(r.Observation.Excluded, 36.08) {
		t.Errorf("101 is not among the excluded %v", r.Observation.Excluded)
	}
}

func TestStoredReductionDrawsTheRightStructureBest(t *testing.T) {
	sim := laboratory()
	sim.Zero = 0.1
	scan := testenv.Must(Simulate(rutile(), sim))
	stored := testenv.Must(json.Marshal(reduced(t, scan, rutile().Cell, Options{})))
	if again := testenv.Must(json.Marshal(reduced(t, scan, rutile().Cell, Options{}))); !reflect.DeepEqual(stored, again) || len(stored) > 6000 {
		t.Errorf("two reductions of %d and %d bytes; want the same few", len(stored), len(again))
	}
	var r Reduction
	if err := json.Unmarshal(stored, &r); err != nil {
		t.Fatal(err)
	}
	rwp := func(s crystal.Structure) float64 {
		s.Cell = r.Cell
		return r.Profile(scan, testenv.Must(xrd.Probe{Wavelength: r.Observation.Wavelength}.Lines(s, r.LineRange(), sim.B))).Rwp
	}
	wrong := rutile()
	wrong.Positions[2][0] += 0.2
	// Counting statistics alone give √(N/Σy).
	testenv.Near(t, "Rwp", rwp(rutile()), math.Sqrt(float64(len(scan.Counts))/floats.Sum(scan.Counts)), 0.015)
	if rwp(wrong) < 2*rwp(rutile()) {
		t.Errorf("Rwp is %g for a wrong structure and %g for the right one", rwp(wrong), rwp(rutile()))
	}
}

func TestBadInput(t *testing.T) {
	scan := func(spoil func(*pattern.Scan)) pattern.Scan {
		s := testenv.Must(Simulate(rutile(), laboratory()))
		spoil(&s)
		return s
	}
	good, noise, yes := scan(func(*pattern.Scan) {}), laboratory(), true
	noise.Counts = 1e-6
	for _, c := range []struct {
		scan pattern.Scan
		o    Options
		want string
	}{
		{testenv.Must(Simulate(rutile(), noise)), Options{}, "no peak"},
		{scan(eachPoint(func(int, float64, float64) float64 { return 0 })), Options{}, "no peak"},
		{scan(eachPoint(func(_ int, x, _ float64) float64 { return 1000 - 5*x })), Options{}, "no peak"},
		{scan(func(s *pattern.Scan) { s.Counts[7] = math.NaN() }), Options{}, "point 8"},
		{scan(func(s *pattern.Scan) { s.Radiation = pattern.Radiation{} }), Options{}, "no wavelength"},
		{scan(func(s *pattern.Scan) { s.Radiation = pattern.Radiation{Wavelength: 1.2} }), Options{FitOptions: pattern.FitOptions{Doublet: &yes}}, "X-ray tube"},
		{good, Options{Range: xrd.Interval{Low: 100, High: 120}}, "usable points"},
		{good, Options{Exclude: []xrd.Interval{{Low: 30, High: 20}}}, "impossible"},
		{good, Options{FitOptions: pattern.FitOptions{Width: -1}}, "peak width"},
	} {
		if _, err := Reduce(c.scan, rutile().Cell, c.o); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want bad input with %q", err, c.want)
		}
	}
}

func TestKnownPhaseIsTakenOff(t *testing.T) {
	// Its strongest line, at 36.0°, lies on rutile's 101.
	known, sim := build("4.317,4.317,4.317,90,90,90", "Mg4", crystal.Frac{}, crystal.Frac{0, .5, .5}, crystal.Frac{.5, 0, .5}, crystal.Frac{.5, .5, 0}), laboratory()
	scan := testenv.Must(Simulate(rutile(), sim))
	sim.Counts, sim.Background, sim.Width = 5000, 0, 0.16
	floats.Add(scan.Counts, testenv.Must(Simulate(known, sim)).Counts)
	absent := build("3.1,3.1,3.1,90,90,90", "W", crystal.Frac{})
	known.Cell = stretched(known.Cell, 1.006, 1.006, 1.006)

	r := reduced(t, scan, rutile().Cell, Options{Phases: []crystal.Structure{known, absent}})
	testenv.Near(t, "the known cell", r.Known[0].Structure.Cell[0].Norm(), 4.317, 0.003)
	if got := compare(r, rutile(), sim.B); got.r > 0.05 || r.Unexplained > 0.005 || r.Known[1].Share > 0.01 {
		t.Errorf("%+v, with %g unexplained and %g in the absent phase", got, r.Unexplained, r.Known[1].Share)
	}
	if rwp := r.Curve(scan).Rwp; rwp > 0.1 {
		t.Errorf("the curve, which should have the known phase, has Rwp %g", rwp)
	}
}
