package pattern

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"
)

var jcampSpelling = strings.NewReplacer(" ", "", "-", "", "_", "", "/", "")

// readJCAMP reads one block of JCAMP-DX in plain numbers: pairs, or rows of a position and its counts.
func readJCAMP(f *file, _ request) ([]trace, error) {
	keys := map[string]string{}
	var form string
	var header []string
	var numbers []float64
	inData := false
	for number, line := range lines(f.text()) {
		line, _, _ = strings.Cut(strings.TrimSpace(line), "$$")
		if key, value, _ := strings.Cut(line, "="); strings.HasPrefix(key, "##") {
			key = jcampSpelling.Replace(strings.ToUpper(key[2:]))
			header = append(header, strings.TrimLeft(line, "#$."))
			keys[key] = strings.TrimSpace(value)
			if inData = key == "XYDATA" || key == "XYPOINTS" || key == "PEAKTABLE"; inData && form != "" {
				return nil, atLine(number, errors.New("a second JCAMP-DX block; "+exportHint))
			} else if inData {
				form = jcampSpelling.Replace(keys[key])
			}
		} else if inData {
			row, err := appendNumbers(nil, line)
			if err != nil {
				return nil, atLine(number, errors.New("cannot read compressed JCAMP-DX; "+exportHint))
			}
			if len(row) > 0 && strings.HasPrefix(form, "(X++") {
				row = row[1:]
			}
			if numbers = append(numbers, row...); len(numbers) > maxPoints {
				return nil, errTooManyPoints
			}
		}
	}
	t, err := jcampTrace(keys, form, numbers)
	_, t.radiation = readHeader(header)
	t.instrument = statedInstrument(header...)
	return []trace{t}, err
}

func jcampTrace(keys map[string]string, form string, numbers []float64) (t trace, err error) {
	t.title = keys["TITLE"]
	if t.axis = labelOf(keys["XUNITS"]).axis; t.axis == nil {
		return t, fmt.Errorf("a JCAMP-DX spectrum over %.30q, not 2θ; a powder pattern is needed", keys["XUNITS"])
	}
	switch {
	case form == "(XY..XY)" && len(numbers)%2 == 0:
		for ; len(numbers) > 0; numbers = numbers[2:] {
			t.x, t.y = append(t.x, numbers[0]), append(t.y, numbers[1])
		}
		floats.Scale(cmp.Or(decimal(keys["XFACTOR"]), 1), t.x)
	case form == "(X++(Y..Y))" && len(numbers) > 1:
		first, last := decimal(keys["FIRSTX"]), decimal(keys["LASTX"])
		t.x, t.y = grid(first, (last-first)/float64(len(numbers)-1), len(numbers)), numbers
	default:
		return t, fmt.Errorf("cannot read a JCAMP-DX table of the form %.30q; %s", form, exportHint)
	}
	if n := int(decimal(keys["NPOINTS"])); n > 0 && n != len(t.y) {
		return t, fmt.Errorf("NPOINTS is %d, but there are %d: %w", n, len(t.y), errCutShort)
	}
	floats.Scale(cmp.Or(decimal(keys["YFACTOR"]), 1), t.y)
	return t, nil
}
