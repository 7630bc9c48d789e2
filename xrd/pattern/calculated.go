package pattern

import (
	"errors"
	"regexp"
	"strings"
)

var difHeading = regexp.MustCompile(`^\s*2-THETA\s+INTENSITY\s+D-SPACING`)

func hasDIFHeading(content string) bool {
	before, _, found := strings.Cut(content, "D-SPACING")
	return found && difHeading.MatchString(before[strings.LastIndexByte(before, '\n')+1:]+"D-SPACING")
}

// readDIF reads the lists that XPOW calculates for RRUFF and AMCSD. It takes their spacings, which have
// more figures than their angles.
func readDIF(f *file, _ request) ([]trace, error) {
	var found traces
	var t trace
	inTable := false
	for number, line := range lines(f.text() + "\n=") {
		fields := strings.Fields(line)
		switch {
		case len(fields) == 0:
		case inTable && strings.ContainsAny(fields[0][:1], "0123456789"):
			row, err := rowOf(strings.Join(fields[:min(len(fields), 3)], " "), 3)
			if err != nil {
				return nil, atLine(number, err)
			}
			t.x, t.y = append(t.x, row[2]), append(t.y, row[1])
		case inTable:
			if err := found.add(t); err != nil {
				return nil, err
			}
			t, inTable = trace{}, false
		case difHeading.MatchString(line):
			t.axis, inTable = axisD, true
		case strings.Contains(line, "WAVELENGTH:"):
			t.radiation = tube(decimal(fields[len(fields)-1]), 0, 0)
		}
	}
	return found.list, nil
}

// readVESTA reads the reflection table of VESTA's powder pattern: h, k, l, d, three columns of F, 2θ, I,
// the multiplicity, and perhaps the numbers of the wavelength and the phase. Of these it keeps the first.
func readVESTA(f *file, o request) ([]trace, error) {
	const spacing, angle, strength, wavelengthID = 3, 7, 8, 10
	t := trace{axis: axisD}
	var angles []float64
	started := false
	for number, line := range lines(f.text()) {
		if !started || line == "" {
			started = started || strings.Contains(line, "F(real)")
			continue
		}
		row, err := rowOf(line, strength+1)
		if err != nil {
			return nil, atLine(number, err)
		}
		if len(row) > wavelengthID+1 && row[wavelengthID+1] > 1 {
			return nil, atLine(number, errors.New("the table lists several phases; export one"))
		}
		if len(row) <= wavelengthID || row[wavelengthID] <= 1 {
			t.x, t.y, angles = append(t.x, row[spacing]), append(t.y, row[strength]), append(angles, row[angle])
		}
	}
	if len(angles) > 0 {
		wavelength, ok := braggWavelength(angles, t.x, o.Radiation.Wavelength)
		if !ok {
			wavelength = 2 * t.x[0] * sinTheta(angles[0])
		}
		t.radiation = tube(wavelength, 0, 0)
	}
	return []trace{t}, nil
}
