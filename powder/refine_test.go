package powder

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

const rutileX = 0.3048

// rutileAt has its oxygen at (x, x, 0).
func rutileAt(x float64) crystal.Structure {
	s := rutile()
	copy(s.Positions[2:], []crystal.Frac{{x, x, 0}, {-x, -x, 0}, {0.5 + x, 0.5 - x, 0.5}, {0.5 - x, 0.5 + x, 0.5}})
	return s
}

func refined(t *testing.T, scan pattern.Scan, o RefineOptions, phases ...crystal.Structure) *Refinement {
	t.Helper()
	r, err := Refine(t.Context(), phases, []Measurement{{Scan: scan}}, o)
	testenv.Check(t, err)
	if r.Rwp > r.StartRwp {
		t.Errorf("Rwp has risen from %g to %g", r.StartRwp, r.Rwp)
	}
	return r
}

func parameter(r *Refinement, name string) Parameter {
	list := r.Scans[0].Parameters
	if k := slices.IndexFunc(list, func(p Parameter) bool { return p.Name == name }); k >= 0 {
		return list[k]
	}
	return Parameter{}
}

func TestRefineAwkwardScans(t *testing.T) {
	for _, c := range []struct {
		name   string
		adjust func(*Simulation)
		spoil  func(*pattern.Scan)
	}{
		{name: "plain"},
		{name: "no noise", adjust: func(s *Simulation) { s.Noise, s.Background = false, 0 }},
		{name: "shifted and asymmetric", adjust: func(s *Simulation) { s.Displacement, s.Asymmetry = -0.2, 0.8 }},
		{name: "broad", adjust: func(s *Simulation) { s.Width = 0.8 }},
		{name: "textured", adjust: func(s *Simulation) { s.Texture, s.TextureAxis = 0.7, [3]int{1, 1, 0} }},
		{name: "no Kα₂", adjust: func(s *Simulation) { s.Radiation = pattern.Radiation{Wavelength: copper.Wavelength} },
			spoil: func(s *pattern.Scan) { s.Radiation = copper }},
		{name: "synchrotron", spoil: func(s *pattern.Scan) { s.Instrument.Polarization = 0.5 }, adjust: func(s *Simulation) {
			s.Radiation, s.Range = pattern.Radiation{Wavelength: 0.4137}, xrd.Interval{Low: 4, High: 21}
			s.Step, s.Width, s.Broadening = 0.001, 0.005, 0.03
		}},
		{name: "clipped and rescaled", spoil: eachPoint(func(_ int, _, y float64) float64 { return max(0, y-110) / 1e4 })},
		{name: "automatic slit", spoil: func(s *pattern.Scan) {
			eachPoint(func(_ int, x, y float64) float64 { return y * math.Sin(x*math.Pi/360) })(s)
			s.Instrument.AutomaticSlit = true
		}},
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
			start := rutileAt(rutileX + 0.015)
			start.Cell = stretched(start.Cell, 1.009, 1.009, 0.992)
			r := refined(t, scan, RefineOptions{}, start)
			p := r.Phases[0]
			testenv.Near(t, "x of oxygen", p.Sites[1].Position[0], rutileX, 0.003)
			testenv.Near(t, "a", p.Cell[0], 4.594, 0.003)
			testenv.Near(t, "c", p.Cell[2], 2.959, 0.002)
			if p.RBragg > 0.04 || !r.Converged || r.Warnings != nil || r.Scans[0].Radiation != sim.Radiation {
				t.Errorf("R is %g, converged %v, radiation %v, warnings %q", p.RBragg, r.Converged, r.Scans[0].Radiation, r.Warnings)
			}
			if sim.Texture != 0 {
				testenv.Near(t, "March's ratio", parameter(r, "March ratio (1 1 0)").Value, sim.Texture, 0.03)
			}
		})
	}
}

func TestUncertaintiesMatchTheScatter(t *testing.T) {
	const scans = 30
	sim := laboratory()
	sim.Counts, sim.Step = 2000, 0.04
	var squares float64
	for sim.Seed = range uint64(scans) {
		oxygen := refined(t, testenv.Must(Simulate(rutile(), sim)), RefineOptions{}, rutileAt(rutileX+0.01)).Phases[0].Sites[1]
		score := (oxygen.Position[0] - rutileX) / oxygen.PositionSigma[0]
		squares += score * score
	}
	testenv.Near(t, "the error of x in uncertainties", math.Sqrt(squares/scans), 1, 0.35)
}

func TestWeightsOfAMixture(t *testing.T) {
	metal := build("3.165,3.165,3.165,90,90,90", "Al2", crystal.Frac{}, crystal.Frac{0.5, 0.5, 0.5})
	absent := build("4.12,4.12,4.12,90,90,90", "CsCl", crystal.Frac{}, crystal.Frac{0.5, 0.5, 0.5})
	phases, weights := []crystal.Structure{rutile(), metal, absent}, []float64{92, 8, 0}
	sim := laboratory()
	scan := testenv.Must(Simulate(rutile(), sim))
	// The second phase is scaled by the areas, which are in proportion to weight/(mass × volume).
	perWeight := func(s crystal.Structure) (sum float64) {
		for _, l := range testenv.Must(sim.Lines(s)) {
			sum += l.Intensity / (s.Formula().Mass() * s.Cell.Volume())
		}
		return sum
	}
	sim.Noise, sim.Background = false, 0
	first, second := testenv.Must(Simulate(rutile(), sim)).Counts, testenv.Must(Simulate(metal, sim)).Counts
	floats.AddScaled(scan.Counts, weights[1]*perWeight(metal)/floats.Sum(second)/(weights[0]*perWeight(rutile())/floats.Sum(first)), second)
	phases[1].Cell = stretched(metal.Cell, 1.007, 1.007, 1.007)
	for k, p := range refined(t, scan, RefineOptions{}, phases...).Phases {
		testenv.Near(t, "the weight of "+p.Formula, p.WeightPercent, weights[k], 0.5)
	}
}

func TestSharedSiteAndRidingHydrogen(t *testing.T) {
	brucite := func(magnesium, z float64) crystal.Structure {
		s := build("3.142,3.142,4.766,90,90,120", "MgFeO2H2", crystal.Frac{}, crystal.Frac{},
			crystal.Frac{1. / 3, 2. / 3, z}, crystal.Frac{2. / 3, 1. / 3, -z}, crystal.Frac{1. / 3, 2. / 3, z + 0.2}, crystal.Frac{2. / 3, 1. / 3, -z - 0.2})
		s.Occupancies = []float64{magnesium, 1 - magnesium, 1, 1, 1, 1}
		return s
	}
	scan := testenv.Must(Simulate(brucite(0.9, 0.22), laboratory()))
	sites := refined(t, scan, RefineOptions{}, brucite(0.7, 0.24)).Phases[0].Sites
	testenv.Near(t, "the magnesium", sites[0].Occupancy, 0.9, 0.04)
	testenv.Near(t, "the site's filling", sites[0].Occupancy+sites[1].Occupancy, 1, 1e-9)
	testenv.Near(t, "z of oxygen", sites[2].Position[2], 0.22, 0.004)
	testenv.Near(t, "z of hydrogen above oxygen", sites[3].Position[2]-sites[2].Position[2], 0.2, 1e-3)

	held := refined(t, scan, RefineOptions{Fix: []string{"occupancies", "coordinates"}}, brucite(0.7, 0.24)).Phases[0]
	if s := held.Sites[0]; s.Occupancy != 0.7 || s.OccupancySigma != 0 || held.Moved != 0 {
		t.Errorf("held parameters have changed: %+v, moved %g", s, held.Moved)
	}
}

func TestQuickRefinementFromAReductionRepeats(t *testing.T) {
	scan := testenv.Must(Simulate(rutile(), laboratory()))
	reduction, start := reduced(t, scan, rutile().Cell, Options{}), rutileAt(rutileX-0.02)
	start.Cell = reduction.Cell
	run := func() *Refinement {
		return testenv.Must(Refine(t.Context(), []crystal.Structure{start}, []Measurement{{Scan: scan, Reduction: &reduction}}, RefineOptions{Quick: true}))
	}
	r := run()
	testenv.Near(t, "x of oxygen", r.Phases[0].Sites[1].Position[0], rutileX, 0.003)
	if !reflect.DeepEqual(r, run()) {
		t.Error("two refinements differ")
	}
}

func TestWrongStructureIsWarnedOf(t *testing.T) {
	scan := testenv.Must(Simulate(rutile(), laboratory()))
	wrong, unseen := build("4.2,4.2,4.2,90,90,90", "CsCl", crystal.Frac{}, crystal.Frac{0.5, 0.5, 0.5}), build("1.9,1.9,1.9,90,90,90", "C", crystal.Frac{})
	for _, phases := range [][]crystal.Structure{{wrong}, {unseen}, {unseen, unseen}} {
		r := refined(t, scan, RefineOptions{}, phases...)
		if _, err := json.Marshal(r); err != nil || !strings.Contains(strings.Join(r.Warnings, "\n"), "the fit misses") {
			t.Errorf("Rwp is %g, the warnings are %q, and its JSON gives %v", r.Rwp, r.Warnings, err)
		}
	}
}

func TestRefinedFilesReadBack(t *testing.T) {
	scan := testenv.Must(Simulate(rutile(), laboratory()))
	r := refined(t, scan, RefineOptions{}, rutile())
	var structure, powderCIF strings.Builder
	testenv.Check(t, r.WriteCIF(&structure, 0, symmetry.CIFOptions{Heading: "A test.", Items: []symmetry.Item{{Tag: "_audit_creation_method", Value: "mine"}}}))
	read := testenv.Must(format.ReadOne(testenv.TempFile(t, "refined.cif", structure.String()), format.Options{}))
	if !crystal.Same(read.Structure, rutile(), crystal.Tolerance{RMS: 0.02, Max: 0.02}) || !strings.HasPrefix(structure.String(), "# A test.\ndata_TiO2\n") {
		t.Errorf("the CIF is\n%s", &structure)
	}
	var lengths []float64
	for _, b := range r.Phases[0].Bonds {
		lengths = append(lengths, b.Length)
	}
	if !floats.EqualApprox(lengths, []float64{1.949, 1.949, 1.949, 1.949, 1.980, 1.980}, 0.01) {
		t.Errorf("the bonds are %v", lengths)
	}
	testenv.Check(t, r.Scans[0].WritePowderCIF(&powderCIF))
	again := testenv.Must(pattern.ReadScan(testenv.TempFile(t, "fit.cif", powderCIF.String()), pattern.ReadOptions{}))
	if !slices.Equal(again.Counts, r.Scans[0].Observed) || again.Radiation != copper {
		t.Errorf("the powder CIF has %d points at %v", len(again.Counts), again.Radiation)
	}
}

func TestRefineRefusesBadInput(t *testing.T) {
	good := Measurement{Scan: testenv.Must(Simulate(rutile(), laboratory()))}
	dark, early, flat := good, good, good
	dark.Scan.Radiation, early.Options.Range = pattern.Radiation{}, xrd.Interval{Low: 100, High: 120}
	flat.Scan.Counts = make([]float64, len(good.Scan.Counts))
	for _, c := range []struct {
		s    crystal.Structure
		m    Measurement
		o    RefineOptions
		want string
	}{
		{rutile(), dark, RefineOptions{}, "no wavelength"},
		{rutile(), early, RefineOptions{}, "usable points"},
		{rutile(), flat, RefineOptions{}, "no peak"},
		{crystal.Structure{}, good, RefineOptions{}, "phase 1"},
		{build("1,1,1,90,90,90", "C", crystal.Frac{}), good, RefineOptions{}, "no reflection"},
		{rutile(), good, RefineOptions{Fix: []string{"colour"}}, "no kind of parameter"},
		{rutile(), good, RefineOptions{Fix: []string{"b"}, Free: []string{"b"}}, "both fixed and free"},
	} {
		if _, err := Refine(t.Context(), []crystal.Structure{c.s}, []Measurement{c.m}, c.o); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want bad input with %q", err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Refine(ctx, []crystal.Structure{rutile()}, []Measurement{good}, RefineOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v from a context that has ended", err)
	}
}

func TestJointRefinementOfLeadSulfate(t *testing.T) {
	path := func(parts ...string) string {
		return testenv.Shared(t, append([]string{"corpus", "refinement"}, parts...)...)
	}
	read := func(name string) crystal.Structure {
		return testenv.Must(format.ReadOne(path("rietveld", name), format.Options{})).Structure
	}
	xrays := testenv.Must(pattern.ReadScan(path("rietveld", "pbso4_xray.xye"), pattern.ReadOptions{}))
	neutrons := testenv.Must(pattern.ReadScan(path("neutron", "pbso4_d1a.xye"), pattern.ReadOptions{}))
	xrays.Radiation, neutrons.Radiation, neutrons.Instrument.Neutron = copper, pattern.Radiation{Wavelength: 1.909}, true
	r := testenv.Must(Refine(t.Context(), []crystal.Structure{read("pbso4_cod1528837.cif")}, []Measurement{{Scan: xrays}, {Scan: neutrons}}, RefineOptions{}))
	match, _ := crystal.Compare(r.Phases[0].Standard, read("pbso4_gsas2.cif"), crystal.Tolerance{})
	if r.Scans[0].Rwp > 0.08 || r.Scans[1].Rwp > 0.04 || match.RMS == 0 || match.RMS > 0.01 {
		t.Errorf("Rwp is %g and %g, and the atoms are %g Å from GSAS-II's", r.Scans[0].Rwp, r.Scans[1].Rwp, match.RMS)
	}
}
