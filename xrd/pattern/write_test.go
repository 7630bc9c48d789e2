package pattern

import (
	"path/filepath"
	"reflect"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

func TestWrittenScansReadBack(t *testing.T) {
	for name, scan := range map[string]Scan{
		"bare.xy":     {TwoTheta: angles, Counts: counts},
		"doublet.XY":  {Title: "Mo Ka test, wavelength 0.7", TwoTheta: angles, Counts: counts, Radiation: Radiation{1.5406, 1.5444, 0.48}},
		"single.xye":  {TwoTheta: grid(0.5, 0.125, 12), Counts: counts, Sigma: counts, Radiation: Radiation{Wavelength: 0.413529}},
		"negative.xy": {TwoTheta: []float64{1, 2, 3}, Counts: []float64{-1.5, 1e-12, 3e12}},
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := WriteScan(path, scan); err != nil {
			t.Fatal(err)
		}
		if got := mustReadScan(t, path, ReadOptions{}); !reflect.DeepEqual(got, scan) {
			t.Errorf("%s reads back as %+v, want %+v", name, got, scan)
		}
	}
}

func TestNumPyReadsWrittenScans(t *testing.T) {
	path := filepath.Join(t.TempDir(), "scan.xye")
	if err := WriteScan(path, Scan{Title: "two\nlines", TwoTheta: angles, Counts: counts, Radiation: copper}); err != nil {
		t.Fatal(err)
	}
	out := testenv.RunPython(t, "import numpy, sys; print(*numpy.loadtxt(sys.argv[1])[6])", path)
	if string(out) != "21.5 2500.0 50.0\n" {
		t.Errorf("NumPy reads the strongest point as %q", out)
	}
}

func TestWriteScanRefusesOtherFormats(t *testing.T) {
	wantRefusal(t, WriteScan(filepath.Join(t.TempDir(), "scan.raw"), Scan{}), ".xy or .xye")
}
