package pattern

import (
	"math"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

// The peaks that every fixture holds, at 1.5406 Å.
var (
	peakAngles    = []float64{20.86, 26.64, 36.54, 50.14}
	peakStrengths = []float64{22, 100, 8, 14}
)

const dif = `      Sand
      CELL PARAMETERS:   4.9134  4.9134  5.4052   90.000   90.000  120.000
            Si     0.46970   0.00000   0.00000     1.000     0.616
      X-RAY WAVELENGTH:     1.540600
               2-THETA      INTENSITY    D-SPACING   H   K   L
                20.86         22.00        4.2550    1   0   0
                26.64         70.00        3.3435    0   1   1
                26.64         30.00        3.3435    1   0   1
                36.54          8.00        2.4571    1   1   0
                50.14         14.00        1.8179    1-10-10
================================================================================
`

const vesta = `   h    k    l      d (Å)      F(real)      F(imag)          |F|         2θ          I    M ID(λ) Phase
   1    0    0   4.255003    16.0     0.0      16.0   20.86000   22.00000    6     1     1
   1    0    0   4.255003    16.0     0.0      16.0   20.91203   11.00000    6     2     1
   0    0    1   5.405200     0.0     0.0       0.0   16.38630    0.00000    2     1     1
   1    0    1   3.343462    39.0     0.0      39.0   26.64000  100.00000    6     1     1
   1    1    0   2.457129    18.0     0.0      18.0   36.54000    8.00000    6     1     1
   1    1    2   1.817923    24.0     0.0      24.0   50.14000   14.00000   12     1     1
`

var peakFiles = []struct {
	name, content string
	options       ReadOptions
	positionsOnly bool
	wavelength    float64
	warning       string
}{
	{name: "one column", content: "20.86\n26.64\n\n50.14\n36.54", positionsOnly: true},
	{name: "one line", content: "20.86, 26.64, 36.54, 50.14\n", positionsOnly: true},
	{name: "decimal commas", content: "2θ\n20,86\n26,64\n36,54\n50,14\n", positionsOnly: true, warning: "decimal marks"},
	{name: "two columns", content: "# sand\n20.86 22\n26.64 100\n36.54 8\n50.14 14\n"},
	{name: "title like names", content: "12.03.2024\nPeak position\n20.86 22\n26.64 100\n36.54 8\n50.14 14\n"},
	{name: "semicolons", content: "Lage;Höhe\n20,86;22\n26,64;100\n36,54;8\n50,14;14\n"},
	{name: "units", content: "20.86° 22%\n26.64° 100%\n36.54° 8%\n50.14(2) 14%\n"},
	{name: "widths are no intensities", content: "2theta FWHM\n20.86 .1\n26.64 .2\n36.54 .1\n50.14 .3\n", positionsOnly: true},
	{name: "spacings are no intensities", content: "20.86 4.255\n26.64 3.343\n36.54 2.457\n50.14 1.818\n", options: atCopper, positionsOnly: true, wavelength: 1.5406},
	{name: "indices are no intensities", content: "20.86 (100)\n26.64 (101)\n36.54 (110)\n50.14 (112)\n", positionsOnly: true},
	{name: "an intensity missing", content: "20.86,22\n26.64,\n36.54,8\n50.14,14\n", positionsOnly: true, warning: "3 of 4"},
	{name: "area before height", content: "No.,Pos. [°2Th.],Height [cts],FWHM [°2Th.],Area [cts*°2Th.]\n1,20.86,1,.1,22\n2,26.64,2,.1,100\n3,36.54,3,.1,8\n4,50.14,4,.1,14\n"},
	{name: "card", wavelength: 1.5406, content: "Radiation=CuKa1 Lambda=1.5406\n2-Theta d(Å) I(f) ( h k l)\n" +
		"20.86 4.2550 22 ( 1 0 0)\n26.64 3.3435 100 (-1 0 1)\n36.54 2.4571 8 ( 1 1 0)\n50.14 1.8179 14 ( 1 1 2)\n"},
	{name: "indices first", content: "h k l d I\n1 0 0 4.2550 22\n1 0 1 3.3435 100\n1 1 0 2.4571 8\n1 1 2 1.8179 14\n", options: atCopper, wavelength: 1.5406},
	{name: "falling spacings", content: "4.2550 22\n3.3435 100\n2.4571 8\n1.8179 14\n", options: atCopper, wavelength: 1.5406, warning: "taken as d"},
	{name: "spacings by flag", content: "1.8179\n2.4571\n3.3435\n4.2550\n", options: ReadOptions{Axis: "d"}, positionsOnly: true, wavelength: 1.5405929, warning: "assuming Cu"},
	{name: "columns by flag", content: "1 22 20.86\n5 100 26.64\n2 8 36.54\n3 14 50.14\n", options: ReadOptions{Columns: []int{3, 2}}},
	{name: "DIF", content: dif, wavelength: 1.5406},
	{name: "second DIF", content: strings.Replace(dif, "22.00", "99.00", 1) + dif, options: ReadOptions{Scan: 2}, wavelength: 1.5406},
	{name: "VESTA", content: vesta, wavelength: 1.5406},
}

func columnsOf(list PeakList) (twoTheta, intensity []float64) {
	for _, peak := range list.Peaks {
		twoTheta, intensity = append(twoTheta, peak.TwoTheta), append(intensity, peak.Intensity)
	}
	return twoTheta, intensity
}

func TestPeakFiles(t *testing.T) {
	for _, c := range peakFiles {
		t.Run(c.name, func(t *testing.T) {
			list, err := ReadPeaks(testenv.TempFile(t, "input", c.content), c.options)
			if err != nil {
				t.Fatal(err)
			}
			want := peakStrengths
			if c.positionsOnly {
				want = make([]float64, len(want))
			}
			twoTheta, intensity := columnsOf(list)
			wantNear(t, "2θ", twoTheta, peakAngles, 3e-5)
			wantNear(t, "intensities", intensity, want, 1e-9)
			wantNear(t, "wavelength", []float64{list.Radiation.Wavelength}, []float64{c.wavelength}, 5e-6)
			wantWarning(t, list.Warnings, c.warning)
		})
	}
}

var refusedPeakFiles = []struct{ content, phrase string }{
	{"1.8179\n2.4571\n3.3435\n", "--axis"},
	{"20.86\n26.64 100\n36.54 8\n", "line 1"},
	{"20.86\n26.64\n36.54 8\n", "line 3"},
	{"20.86 22\n26.64 100\n36.54 strong\n", "line 3"},
	{"20.86\n2b.64\n36.54\n", "line 2"},
	{"20.86\n26.64\n36.5A\n", "line 3"},
	{"1 0 0 20.86 22\n1 0 1 26.64 100\n", "--columns"},
	{"22,20.86\n100,26.64\n8,36.54\n", "more like positions"},
	{"1,20.86\n2,26.64\n3,36.54\n", "more like positions"},
	{"26.64 100\n", "two numbers"},
	{"20.86 22\n26.64 -1\n", "intensity -1"},
	{"20.86\n266.4\n", "peak 2"},
	{dif + dif, "--scan"},
	{strings.Replace(vesta, "2     1\n", "1     2\n", 1), "several phases"},
	{ras("TwoTheta", plain), "--pattern"},
}

func TestRefusedPeakFiles(t *testing.T) {
	for _, c := range refusedPeakFiles {
		_, err := ReadPeaks(testenv.TempFile(t, "input", c.content), ReadOptions{})
		wantRefusal(t, err, c.phrase)
	}
}

func TestScanIsNoPeakList(t *testing.T) {
	path := testenv.TempFile(t, "input", "") + ".xy"
	if err := WriteScan(path, Scan{TwoTheta: grid(10, 0.02, 100), Counts: grid(5, 0, 100)}); err != nil {
		t.Fatal(err)
	}
	_, err := ReadPeaks(path, ReadOptions{})
	wantRefusal(t, err, "--pattern")
}

func TestPeaksMoveToTheGivenWavelength(t *testing.T) {
	lorentzPolarization := func(theta float64) float64 {
		return (1 + math.Pow(math.Cos(2*theta), 2)) / (math.Pow(math.Sin(theta), 2) * math.Cos(theta))
	}
	from, to := math.Asin(1.5406/2/4.255), math.Asin(0.7093/2/4.255)
	for _, content := range []string{dif, vesta, "# wavelength 1.5406\n20.86 22\n26.64 100\n"} {
		list, err := ReadPeaks(testenv.TempFile(t, "input", content), ReadOptions{Radiation: Radiation{Wavelength: 0.7093}})
		if err != nil {
			t.Fatal(err)
		}
		wantNear(t, "first peak and wavelength", []float64{list.Peaks[0].TwoTheta, list.Peaks[0].Intensity, list.Radiation.Wavelength},
			[]float64{to * 360 / math.Pi, 22 * lorentzPolarization(to) / lorentzPolarization(from), 0.7093}, 1e-5)
		wantWarning(t, list.Warnings, "converted to 0.7093")
	}
}

func TestUnreachablePeaksAreReported(t *testing.T) {
	list, err := ParsePeaks("3, 2, 0.5", ReadOptions{Axis: "d", Radiation: copper})
	if err != nil || len(list.Peaks) != 2 {
		t.Fatal(list, err)
	}
	wantWarning(t, list.Warnings, "1 of 3")
}

var typedLists = []string{
	"20.86,26.64,36.54,50.14", " 50.14 20.86\t26.64  36.54 ", "[20.86, 26.64, 36.54, 50.14,]", "20,86; 26,64; 36,54; 50,14",
	"20,86 26,64 36,54 50,14", "20.86°, 26.64°, 36.54°, 50.14°", "20.86:22,26.64:100,36.54:8,50.14:14",
}

func TestParsePeaks(t *testing.T) {
	for _, typed := range typedLists {
		list, err := ParsePeaks(typed, ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		twoTheta, intensity := columnsOf(list)
		wantNear(t, typed, twoTheta, peakAngles, 0)
		if strings.Contains(typed, ":") {
			wantNear(t, typed, intensity, peakStrengths, 0)
		}
	}
	for typed, phrase := range map[string]string{"": "no positions", "20.86,abc": `"abc"`, "20,NaN": "NaN", "20,-3,40": "-3", "20.1:x": "20.1:x"} {
		_, err := ParsePeaks(typed, ReadOptions{})
		wantRefusal(t, err, phrase)
	}
}
