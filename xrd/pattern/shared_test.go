package pattern

import (
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/internal/testenv"
)

// TestPublicScans holds each public file to the figures that its manifest lists.
func TestPublicScans(t *testing.T) {
	manifest, err := os.ReadFile(testenv.Shared(t, "data", "MANIFEST.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	checked := regexp.MustCompile(`checked: n=(\d+), 2theta ([\d.]+)\.\.([\d.]+), peaks ([\d.]+)`)
	inHeader := regexp.MustCompile(`([\d.]+)(/[\d.]+)? \((Ka1, )?header\)`)
	files := 0
	for line := range strings.Lines(string(manifest)) {
		want := checked.FindStringSubmatch(line)
		if want == nil {
			continue
		}
		files++
		name, _, _ := strings.Cut(line, "\t")
		t.Run(name, func(t *testing.T) {
			scan := mustReadScan(t, testenv.Shared(t, "data", name), ReadOptions{})
			x := scan.TwoTheta
			got := []float64{float64(len(x)), x[0], x[len(x)-1]}
			if !floats.EqualApprox(got, []float64{decimal(want[1]), decimal(want[2]), decimal(want[3])}, 1e-4) {
				t.Errorf("points, first and last angle %v, want %v", got, want[1:4])
			}
			if top := x[floats.MaxIdx(scan.Counts)]; math.Abs(top-decimal(want[4])) > 0.021 {
				t.Errorf("strongest point at %v, want %v", top, want[4])
			}
			if stated := inHeader.FindStringSubmatch(line); stated != nil && math.Abs(scan.Radiation.Wavelength-decimal(stated[1])) > 5e-6 {
				t.Errorf("wavelength %v, want %v", scan.Radiation, stated[1])
			}
			t.Logf("%q %v %v %q", scan.Title, scan.Radiation, scan.Sigma != nil, scan.Warnings)
		})
	}
	if files == 0 {
		t.Error("the manifest lists no checked scan")
	}
}

func TestFilesOfOneScanAgree(t *testing.T) {
	for _, pair := range [][2]string{
		{"formats/corundum_v4.raw", "formats/corundum.brml"},
		{"formats/BT86_v3.raw", "formats/BT86.uxd"},
		{"formats/cheminfo.brml", "formats/xrd.jdx"},
		{"formats/zircon.csv", "measured/zircon_iucr_qarr.prn"},
		{"formats/zincite_v3.rd", "measured/zincite_iucr_qarr.xy"},
	} {
		a := mustReadScan(t, testenv.Shared(t, "data", pair[0]), ReadOptions{})
		b := mustReadScan(t, testenv.Shared(t, "data", pair[1]), ReadOptions{})
		if !slices.Equal(a.Counts, b.Counts) {
			t.Errorf("%v: the counts differ", pair)
		} else if gap := floats.Distance(a.TwoTheta, b.TwoTheta, math.Inf(1)); gap > 1e-3 {
			t.Errorf("%v: the angles differ by %v", pair, gap)
		}
	}
}

func TestPublicRigakuASCII(t *testing.T) {
	scan := mustReadScan(t, testenv.Shared(t, "data", "formats", "rigaku_sample1.dat"), ReadOptions{})
	if last := scan.TwoTheta[len(scan.TwoTheta)-1]; scan.TwoTheta[0] != 10 || math.Abs(last-103.12) > 1e-9 {
		t.Errorf("2θ from %v to %v, but the header says 10 to 103.12", scan.TwoTheta[0], last)
	}
}

func TestPublicPeakLists(t *testing.T) {
	for name, want := range map[string]struct{ wavelength, strongest, intensity float64 }{
		"quartz_rruff_R040031_dif.txt": {1.541838, 26.66, 100},
		"periclase_amcsd_dif.txt":      {1.541838, 42.96, 100},
		"quartz_amcsd_dif.txt":         {1.541838, 26.65, 100},
		"cristobalite_amcsd_dif.txt":   {1.541838, 22.01, 100},
		"vesta_Rutile_xray.txt":        {1.54059, 27.477, 100},
	} {
		list, err := ReadPeaks(testenv.Shared(t, "data", "formats", "peaklists", name), ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		top := slices.MaxFunc(list.Peaks, func(p, q Peak) int { return int(p.Intensity - q.Intensity) })
		if math.Abs(list.Radiation.Wavelength-want.wavelength) > 5e-6 || math.Abs(top.TwoTheta-want.strongest) > 0.006 ||
			math.Abs(top.Intensity-want.intensity) > 0.02 {
			t.Errorf("%s: strongest %v at %v, want %v", name, top, list.Radiation, want)
		}
	}
}
