package pattern

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

const someRows = "20.00 100\n20.02 110\n20.04 120\n"

func oddFile(t *testing.T, name string) string {
	return filepath.Join(testenv.Root(t), "testdata", "faults", name)
}

func TestHeaderStatesInstrument(t *testing.T) {
	for header, want := range map[string]Instrument{
		"Divergence slit,Automatic,10":                     {AutomaticSlit: true},
		"# measured with a variable divergence slit":       {AutomaticSlit: true},
		"DivSlit\tAuto":                                    {AutomaticSlit: true},
		"Divergence slit,Fixed,0.38":                       {},
		"Anti-scatter slit: automatic":                     {},
		"Automatic slit: no":                               {},
		"PbSO4 1.909A neutron data":                        {Neutron: true},
		"# radiation_type: neutron":                        {Neutron: true},
		"neutron-irradiated SiC":                           {},
		"for the neutron proposal\nAnode: Cu":              {},
		"Sample: quartz capillary\nMonochromator: none":    {},
		"Monochromator = graphite\nBragg-Brentano":         {Monochromator: 3.355, Geometry: BraggBrentano},
		"Ge(111) monochromator, 0.5 mm capillary":          {Monochromator: 3.266, Geometry: Capillary},
		"# polarization_factor: 0.99\nMode = Transmission": {Polarization: 0.99, Geometry: Transmission},
	} {
		scan := mustReadScan(t, testenv.TempFile(t, "in.txt", header+"\n"+someRows), ReadOptions{})
		out := filepath.Join(t.TempDir(), "out.xy")
		testenv.Check(t, WriteScan(out, scan))
		if again := mustReadScan(t, out, ReadOptions{}); scan.Instrument != want || again.Instrument != want {
			t.Errorf("%q gives %+v, and once written %+v", header, scan.Instrument, again.Instrument)
		}
	}
}

func TestHeaderStatesWavelength(t *testing.T) {
	for header, want := range map[string]Radiation{
		"*HW_XG_WAVE_LENGTH_ALPHA1 \"1.788965\"\n*HW_XG_WAVE_LENGTH_ALPHA2 \"1.792850\"": {1.788965, 1.79285, 0.5},
		"*HW_XG_TARGET_NAME \"Co\"":                                 anodeRadiation("Co"),
		"*HW_XG_TARGET_NAME \"Co\"\n*MEAS_COND_XG_WAVE_TYPE \"Kb\"": {Wavelength: 1.620826},
		"AlphaAverage=1.79026\nAlpha1=1.78897\nAlpha2=1.79285":      {1.78897, 1.79285, 0.5},
		"; _WL1 = 0.7093\n; _WL2 = 0.71359\n; _WLRATIO = 0.4":       {0.7093, 0.71359, 0.4},
		"*WAVE_LENGTH1 = 2.2897\n*WAVE_LENGTH2 = 2.2936":            {2.2897, 2.2936, 0.5},
		"X-Ray\tCo/40 kV/15 mA":                                     anodeRadiation("Co"),
		"X-ray tube target = Mo":                                    anodeRadiation("Mo"),
		"PbSO4 1.909A neutron data":                                 {Wavelength: 1.909},
		"# wavelength_A: 0.4139":                                    {Wavelength: 0.4139},
	} {
		if got := mustReadScan(t, testenv.TempFile(t, "in.txt", header+"\n"+someRows), ReadOptions{}).Radiation; got != want {
			t.Errorf("%q gives %+v", header, got)
		}
	}
}

func TestAutomaticSlit(t *testing.T) {
	path := oddFile(t, "automatic-slit/auto_slit.xrdml")
	scan := mustReadScan(t, path, ReadOptions{})
	if scan.Instrument != (Instrument{AutomaticSlit: true, Geometry: BraggBrentano}) || scan.Counts[0] != 100 {
		t.Fatalf("%+v, first count %v", scan.Instrument, scan.Counts[0])
	}
	fixed := scan.WithFixedSlit().WithFixedSlit()
	factor := math.Sin(13.32*math.Pi/180) / math.Sin(13*math.Pi/180)
	wantNear(t, "counts and sigma", []float64{fixed.Counts[0], fixed.Sigma[0], fixed.Counts[32]}, []float64{100 * factor, 10 * factor, 3100}, 1e-9)
	wantWarning(t, fixed.Warnings, "automatic divergence slit")
	if mustReadScan(t, path, ReadOptions{Slit: "fixed"}).Instrument.AutomaticSlit {
		t.Error("the user's word does not win")
	}
}

// Graphite reflects Cu Kα at 2θ = 26.55°.
func TestPolarization(t *testing.T) {
	got := []float64{Instrument{}.PolarizationAt(1.54), Instrument{Monochromator: 3.355}.PolarizationAt(1.5406)}
	wantNear(t, "polarization", got, []float64{0.5, 1 / (1 + math.Pow(math.Cos(26.55*math.Pi/180), 2))}, 1e-4)
}

func TestTimeOfFlightIsRefused(t *testing.T) {
	for _, content := range []string{
		"TOF Y E\n1000 5 1\n1010 6 1\n1020 7 1\n",
		"' The X-axis unit is: Time-of-flight\n10 5\n11 6\n12 7\n",
		"Si\nBANK 1 3 3 SLOG 1000 1020 0.0004 0 FXYE\n1000 5 1\n1010 6 1\n1020 7 1\n",
	} {
		_, err := ReadScan(testenv.TempFile(t, "in.dat", content), ReadOptions{})
		wantRefusal(t, err, "time-of-flight")
	}
}

func TestOrdinaryExports(t *testing.T) {
	for name, wavelength := range map[string]float64{
		"chi-nul-padded-line/in.chi": 0, "fxye-tabs/in.fxye": 0, "jade-mdi/in.mdi": 1.540598, "counts-then-sigmas/in.dat": 0,
		"header-range-warning/in.txt": 1.5405929, "rigaku-text-wavelength/in.txt": 1.788965,
	} {
		scan := mustReadScan(t, oddFile(t, name), ReadOptions{})
		n, top := len(scan.Counts), slices.Index(scan.Counts, 3107)
		wantNear(t, name, []float64{float64(n), scan.TwoTheta[0], scan.TwoTheta[n-1], scan.TwoTheta[top], scan.Radiation.Wavelength},
			[]float64{64, 26, 27.26, 26.64, wavelength}, 1e-9)
		wantWarning(t, scan.Warnings, "")
	}
	tabbed := string(testenv.Must(os.ReadFile(oddFile(t, "fxye-tabs/in.fxye"))))
	_, err := ReadScan(testenv.TempFile(t, "in.gsa", strings.Replace(tabbed, "FXYE", "", 1)), ReadOptions{})
	wantRefusal(t, err, "more counts than BANK announces")
	_, err = ReadScan(oddFile(t, "csv-decimal-comma-and-comma/in.csv"), ReadOptions{})
	wantRefusal(t, err, "both between the columns and as decimal marks")
}

func TestCountsThenUncertainties(t *testing.T) {
	content := string(testenv.Must(os.ReadFile(oddFile(t, "counts-then-sigmas/in.dat"))))
	if scan := mustReadScan(t, testenv.TempFile(t, "in.dat", content+"Filelist='dmc:2001:1'\n"), ReadOptions{}); scan.Sigma[32] != 55.7 {
		t.Errorf("sigma %v", scan.Sigma)
	}
	_, err := ReadScan(testenv.TempFile(t, "in.dat", content[:strings.Index(content, "55.7")]), ReadOptions{})
	wantRefusal(t, err, "not their uncertainties")
}

func TestCards(t *testing.T) {
	for name, weakest := range map[string]float64{"jade-card/in.txt": 3, "card-less-than-one/in.txt": 0.5} {
		var got []float64
		for _, p := range testenv.Must(ReadPeaks(oddFile(t, name), ReadOptions{})).Peaks {
			got = append(got, p.TwoTheta, p.Intensity)
		}
		wantNear(t, name, got, []float64{20.86, 20, 26.64, 100, 36.544, 7, 39.465, 7, 40.3, weakest, 42.45, 5}, 1e-9)
	}
}
