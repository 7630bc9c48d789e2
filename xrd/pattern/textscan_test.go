package pattern

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/comlmp/comlmp/internal/testenv"
)

// The scan that every fixture holds.
var (
	angles = grid(20, 0.25, 12)
	counts = []float64{100, 104, 98, 121, 400, 1600, 2500, 900, 196, 110, 96, 102}
	copper = Radiation{1.5406, 1.5444, 0.5}
)

// rows prints the scan. The layout may use the angle [1], the count [2], its root [3] and the row number [4].
func rows(layout string) string {
	var b strings.Builder
	for i := range angles {
		fmt.Fprintf(&b, layout, angles[i], counts[i], math.Sqrt(counts[i]), i)
	}
	return b.String()
}

// rowsOn prints the scan on another axis, computed from d at 1.5406 Å.
func rowsOn(position func(d float64) float64) string {
	var b strings.Builder
	for i, angle := range angles {
		fmt.Fprintf(&b, "%.10f\t%g\n", position(1.5406/(2*math.Sin(angle/2*math.Pi/180))), counts[i])
	}
	return b.String()
}

func reversed(content string) string {
	all := slices.Collect(strings.Lines(content))
	slices.Reverse(all)
	return strings.Join(all, "")
}

func utf16(content string, mark unicode.BOMPolicy) string {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, mark).NewEncoder().String(content)
	return encoded
}

var (
	plain     = rows("%.2[1]f %[2]g\n")
	commas    = strings.NewReplacer(".", ",").Replace
	thousands = func(mark string) func(string) string {
		return strings.NewReplacer("1600", "1"+mark+"600", "2500", "2"+mark+"500").Replace
	}
	inD      = rowsOn(func(d float64) float64 { return d })
	inQ      = rowsOn(func(d float64) float64 { return 2 * math.Pi / d })
	inQnm    = rowsOn(func(d float64) float64 { return 20 * math.Pi / d })
	atCopper = ReadOptions{Radiation: Radiation{Wavelength: 1.5406}}
)

// scanCase is a file that holds the common scan.
type scanCase struct {
	name, content string
	options       ReadOptions
	radiation     Radiation
	hasSigma      bool
	warning       string
}

func (c scanCase) check(t *testing.T) {
	scan := mustReadScan(t, testenv.TempFile(t, "input", c.content), c.options)
	wantNear(t, "2θ", scan.TwoTheta, angles, 1e-7)
	wantNear(t, "counts", scan.Counts, counts, 1e-7)
	r, want := scan.Radiation, c.radiation
	wantNear(t, "radiation", []float64{r.Wavelength, r.Second, r.Ratio}, []float64{want.Wavelength, want.Second, want.Ratio}, 1e-7)
	wantWarning(t, scan.Warnings, c.warning)
	if (scan.Sigma != nil) != c.hasSigma || c.hasSigma && math.Abs(scan.Sigma[0]-10) > 1e-6 {
		t.Errorf("sigma %v", scan.Sigma)
	}
}

var textScans = []scanCase{
	{name: "plain", content: plain},
	{name: "padded and exponents", content: rows("  %14.7[1]E \t %14.7[2]E  \r\n")},
	{name: "Fortran exponents", content: strings.ReplaceAll(rows("%[1]E %[2]E\n"), "E", "D")},
	{name: "old Mac line ends", content: rows("%[1]g,%[2]g\r")},
	{name: "blank rows", content: ",\n" + rows("%[1]g,%[2]g\n\n,\n")},
	{name: "comma and space", content: "##NAMES=Quartz\n" + rows("%.3[1]f, %.3[2]f\n") + "##END=\n"},
	{name: "trailing delimiters", content: rows("%[1]g;%[2]g;;\n")},
	{name: "empty first column", content: "Title,,\n,2theta,I\n" + rows(",%[1]g,%[2]g\n")},
	{name: "quoted", content: rows("\"%[1]g\",\"%[2]g\"\n")},
	{name: "falling", content: reversed(plain)},
	{name: "sorted by intensity", content: strings.Replace(plain, "21.50 2500\n", "", 1) + "21.50 2500\n"},
	{name: "UTF-8 mark", content: "\ufeff" + plain},
	{name: "UTF-16", content: utf16("2θ\tI\r\n"+rows("%[1]g\t%[2]g\r\n"), unicode.UseBOM)},
	{name: "UTF-16 without a mark", content: utf16(plain, unicode.IgnoreBOM)},
	{name: "Windows-1252", content: "Winkel (\xb0);Intensit\xe4t\n" + commas(rows("%[1]g;%[2]g\n")) + "\x1a"},
	{name: "decimal commas between spaces", content: commas(rows("%.2[1]f %.1[2]f\n"))},
	{name: "decimal commas between tabs", content: commas(rows("%.3[1]f\t%.3[2]f\n"))},
	{name: "quoted decimal commas", content: strings.ReplaceAll(commas(rows("\"%.2[1]f\";%[2]g\n")), ";", ",")},
	{name: "thousands with points", content: thousands(".")(commas(rows("%.2[1]f;%[2]g\n")))},
	{name: "thousands with commas", content: thousands(",")(rows("%.2[1]f,\"%[2]g\"\n"))},
	{name: "thousands with spaces", content: thousands("\u00a0")(rows("%.2[1]f\t%[2]g\n"))},
	{name: "unmarked title", content: "Sample D\n" + plain},
	{name: "title like names", content: "Background subtracted\n" + plain},
	{name: "title like three names", content: "X-ray powder pattern\n" + rows("%[1]g %[2]g %[3]g\n"), hasSigma: true},
	{name: "title like an axis", content: "D-glucose powder\n" + plain},
	{name: "names with spaces", content: "2 theta intensity (arb. units)\n" + plain},
	{name: "counts and rate", content: "2theta,cps,counts\n" + rows("%[1]g,%[3]g,%[2]g;\n")},
	{name: "GSAS-II", content: "x,y_obs,weight,y_calc,y_bkg,Q\n" + rows("%[1]g,%[2]g,0.1,%[3]g,5,1\n")},
	{name: "settings above", content: "Voltage 40\nCurrent 30\nStart 20\nStep 0.25\n" + plain + "Total 6329\n"},
	{name: "comments between and after", content: strings.Replace(rows("%[1]g %[2]g # ok\n"), "\n", "\n! gap\n", 3)},
	{name: "header repeated", content: "x y\n" + strings.Replace(plain, "\n21.00", "\nx y\n21.00", 1)},
	{name: "numeric title", content: "0,1\n" + rows("%[1]g,%[2]g\n"), warning: "line 1"},
	{name: "Fit2D", content: "a.tif\n2-Theta Angle (Degrees)\nIntensity\n   12\n" + plain},
	{name: "row numbers", content: rows("%[4]d,%[1]g,%[2]g\n")},
	{name: "pandas", content: ",angle,signal\n" + rows("%[4]d,%[1]g,%[2]g\n")},
	{name: "swapped by name", content: "counts,2theta\n" + rows("%[2]g,%[1]g\n")},
	{name: "swapped by flag", content: rows("%[2]g,%[1]g\n"), options: ReadOptions{Columns: []int{2, 1}}},
	{name: "column of words", content: "sample,2theta,counts\n" + rows("run A,%[1]g,%[2]g\n")},
	{name: "refinement", content: "2Th Yobs Ycalc Bkg Diff\n" + rows("%[1]g %[2]g %[3]g 5 0\n")},
	{name: "attenuator column", content: rows("%[1]g %[2]g 1\n")},
	{name: "uncertainties", content: rows("%[1]g %[2]g %[3]g\n"), hasSigma: true},
	{name: "headed theta", content: "theta,intensity\n" + rows("%[1]g,%[2]g\n"), warning: "--axis theta"},
	{name: "theta by flag", content: rowsOn(func(d float64) float64 { return braggAngle(1.5406, d) / 2 }), options: ReadOptions{Axis: "theta"}},
	{name: "wavelength first", content: "0.82656\n" + rows("%[1]g %[2]g %[3]g\n"), radiation: Radiation{Wavelength: 0.82656}, hasSigma: true, warning: "wavelength"},
	{name: "Data Collector", radiation: copper, hasSigma: true, content: "[Measurement conditions]\nAnode material,Cu\n" +
		"K-Alpha1 wavelength,1.5406\nK-Alpha2 wavelength,1.5444\nRatio K-Alpha2/K-Alpha1,0.5\nScan range,20,22.75\n" +
		"[Scan points]\nAngle, TimePerStep, Intensity, ESD\n" + rows("%[1]g, 18.0, %[2]g, %[3]g\n")},
	{name: "d by name", content: "d (Å)\tI\n" + inD, options: atCopper, radiation: atCopper.Radiation},
	{name: "d by flag", content: "# lambda = 0.15406 nm\n" + inD, options: ReadOptions{Axis: "d"}, radiation: atCopper.Radiation},
	{name: "Q in 1/Å", content: "# Q (1/A) Intensity\n" + inQ, options: atCopper, radiation: atCopper.Radiation},
	{name: "Q without a unit", content: "q I\n" + inQ, options: atCopper, radiation: atCopper.Radiation, warning: "--axis q-nm"},
	{name: "pyFAI", content: "# Wavelength: 1.5406e-10 m\n#  q_nm^-1    I\n" + inQnm, radiation: atCopper.Radiation},
	{name: "Fit2D in Q", content: "a.tif\nQ (Inverse Nanometres)\nIntensity\n12\n" + inQnm, options: atCopper, radiation: atCopper.Radiation},
	{name: "row of units", content: "Q\tIntensity\nnm-1\ta.u.\n" + inQnm, options: atCopper, radiation: atCopper.Radiation},
	{name: "second of two", content: rows("%[1]g 7\n") + "Run B\n" + plain, options: ReadOptions{Scan: 2}},
}

func TestTextScans(t *testing.T) {
	for _, c := range textScans {
		t.Run(c.name, c.check)
	}
}

var refusedScans = []struct{ name, content, phrase string }{
	{"empty", "", "empty"},
	{"prose", "Dear colleague,\nthe scan follows.\n", "no columns of numbers"},
	{"one column", rows("%[2]g\n"), "only one column"},
	{"typo in a count", strings.Replace(plain, "400", "4OO", 1), `line 5: "4OO"`},
	{"typo in an angle", strings.Replace(plain, "21.00", "2l.00", 1), "line 5"},
	{"failed formula", strings.Replace(plain, "21.00", "#REF!", 1), "line 5"},
	{"angle out of order", strings.Replace(plain, "21.00", "2.100", 1), "neither rise nor fall"},
	{"mixed decimal marks", strings.Replace(plain, " 400", " 400,5", 1), "line 5"},
	{"first row in another spelling", "20,00 100\n" + plain, "line 1"},
	{"unquoted thousands", thousands(",")(rows("%[1]g,%[2]g\n")), "line 6"},
	{"cell lost between spaces", strings.Replace(rows("%[1]g %[2]g %[3]g\n"), " 400 ", " ", 1), "fewer columns"},
	{"swapped", rows("%[2]g %[1]g\n"), "--columns"},
	{"two patterns side by side", rows("%[1]g %[2]g %[2]g.5\n"), "--columns"},
	{"two named patterns", "2theta,counts A,counts B\n" + rows("%[1]g,%[2]g,%[3]g\n"), "--columns"},
	{"two patterns in turn", plain + plain, "2 scans (1: 20 to 22.75 at line 1, 2: 20 to 22.75 at line 13); choose one with --scan"},
	{"spacings for counts", "20 4.4360\n22 4.0370\n24 3.7049\n", "holds the d"},
	{"unnamed Q", inQ, "--axis"},
	{"rocking curve", "Omega,Intensity\n" + rows("%[1]g,%[2]g\n"), `"Omega" is not 2θ`},
	{"Raman spectrum", rows("%[1]ge1 %[2]g\n"), "no 2θ"},
	{"peak list", "20.85 22\n26.64 100\n36.54 8\n39.46 8\n40.29 4\n42.45 6\n50.14 14\n", "--peaks"},
	{"DIF", dif, "--peaks"},
	{"spreadsheet", zipped("[Content_Types].xml", "<Types/>"), "spreadsheet"},
	{"other archive", zipped("scan.xy", plain), "unpack"},
	{"image", "II*\x00\x08\x00\x00\x00", "detector image"},
	{"old Bruker", "RAW2\x01\x00\x00\x00\x00\x00\x01", "version 1 or 2"},
	{"Rigaku RAW", "FI\x00\x00\x01", "Rigaku RAW"},
	{"UDF", "SampleIdent,x,/\nDataAngleRange, 5, 9,/\nRawScan\n1, 2\n3, 4\n", "UDF"},
	{"unknown binary", "\x01\x02\x00\x00\xff\x03\x00\x00\x09", "binary"},
	{"web page", "<!DOCTYPE html>\n" + plain, "HTML"},
}

func TestRefusedScans(t *testing.T) {
	for _, c := range refusedScans {
		t.Run(c.name, func(t *testing.T) {
			_, err := ReadScan(testenv.TempFile(t, "input", c.content), ReadOptions{})
			wantRefusal(t, err, c.phrase)
		})
	}
}

func TestBadOptions(t *testing.T) {
	for phrase, options := range map[string]ReadOptions{
		"unknown --axis":  {Axis: "omega"},
		"the file has 2":  {Columns: []int{1, 3}},
		"different":       {Columns: []int{1, 1}},
		"two --columns":   {Columns: []int{1}},
		"no --scan 2":     {Scan: 2},
		"--scan counts f": {Scan: -1},
	} {
		_, err := ReadScan(testenv.TempFile(t, "input", plain), options)
		wantRefusal(t, err, phrase)
	}
}

func TestOddPointsAreReported(t *testing.T) {
	for phrase, c := range map[string]struct {
		content string
		counts  []float64
	}{
		"no intensity": {"10,1\n11,NaN\n12,\n13,4\n", []float64{1, 4}},
		"averaged":     {"10 1\n11 2\n11 4\n12 5\n", []float64{1, 3, 5}},
		"outside":      {"2theta I\n-1 9\n0 1\n1 2\n", []float64{1, 2}},
		`line 4: "13"`: {"10 1\n11 2\n12 3\n13", []float64{1, 2, 3}},
		`line 2: "n/a`: {"x,y\nn/a,7\n11,2\n12,3\n", []float64{2, 3}},
		`line 1: "ca.`: {"ca. 10.5,7\n11,2\n12,3\n", []float64{2, 3}},
		"assuming Cu":  {"d I\n3 1\n2 5\n", []float64{1, 5}},
	} {
		scan := mustReadScan(t, testenv.TempFile(t, "input", c.content), ReadOptions{})
		wantNear(t, "counts", scan.Counts, c.counts, 0)
		wantWarning(t, scan.Warnings, phrase)
	}
}

func TestUnnamedSpacingsAreNotAngles(t *testing.T) {
	var content strings.Builder
	for i, angle := range grid(3, 0.5, 150) {
		fmt.Fprintf(&content, "%.5f %d\n", 1.5406/(2*sinTheta(angle)), 100+i%7)
	}
	_, err := ReadScan(testenv.TempFile(t, "input", content.String()), ReadOptions{})
	wantRefusal(t, err, "--axis")
}

func TestRadiationInHeaders(t *testing.T) {
	for line, want := range map[string]float64{
		"# Calibrated wavelength = 0.414581":   0.414581,
		"Wavelength (nm): 0,07093":             0.7093,
		"'Id: \"x\" Anode: \"Co\" Time: 96":    1.788996,
		"Radiation=CuKa1\tLambda=1.5406":       1.5406,
		"2theta (Mo Kα), counts":               0.70931715,
		"! X-ray energy = 24.79684 keV":        0.5,
		"K-Alpha2 wavelength,1.5444":           0,
		"K-Beta wavelength,1.3922":             0,
		"Laser wavelength 532 nm":              0,
		"Energy window 8":                      0,
		"# title = Cu Ka filter, lambda 1 mix": 0,
	} {
		if _, got := readHeader([]string{line}); math.Abs(got.Wavelength-want) > 1e-6 {
			t.Errorf("%q gives %v, want %v", line, got, want)
		}
	}
}
