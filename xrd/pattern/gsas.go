package pattern

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/internal/text"
)

// gsasBank is a BANK record and the points after it, as Larson and Von Dreele's GSAS manual defines them.
type gsasBank struct {
	trace
	channels    int
	start, step string
	// layout is STD, ESD, FXY or FXYE.
	layout string
	// countsDetectors is whether the first point of a STD bank gives a number of detectors.
	countsDetectors bool
}

var gsasBankLine = regexp.MustCompile(`^\s*BANK\s+\d+\s+(\d+)\s+\d+\s+(\w+)(.*)`)

// readGSAS reads a title, comments, and banks with a constant step in centidegrees.
func readGSAS(f *file, _ request) ([]trace, error) {
	var found traces
	var header []string
	var bank *gsasBank
	for number, line := range lines(f.text()) {
		var err error
		switch {
		case strings.Contains(line, "BANK") && gsasBankLine.MatchString(line):
			err = bank.finish(&found)
			bank = newGSASBank(gsasBankLine.FindStringSubmatch(line))
		case bank == nil:
			if len(header) < maxHeaderLines {
				header = append(header, line)
			}
		case line != "" && line[0] != '#' && bank.unusable == "":
			err = bank.add(line)
		}
		if err != nil {
			return nil, atLine(number, err)
		}
	}
	if err := bank.finish(&found); err != nil {
		return nil, err
	}
	var stated trace
	if stated.describe(header); stated.title == "" && len(header) > 0 {
		stated.title = headerText(header[0])
	}
	for i := range found.list {
		t := &found.list[i]
		t.title, t.radiation, t.instrument = stated.title, stated.radiation, stated.instrument
		if len(t.x) > 0 && isTimeOfFlight(header, t.x[len(t.x)-1]) {
			t.unusable = timeOfFlight
		}
	}
	return found.list, nil
}

func newGSASBank(match []string) *gsasBank {
	b := &gsasBank{layout: "STD"}
	b.channels, _ = strconv.Atoi(match[1])
	fields := strings.Fields(match[3])
	if len(fields) >= 2 {
		b.start, b.step = fields[0], fields[1]
	}
	for _, layout := range []string{"ESD", "FXY", "FXYE", "ALT"} {
		if strings.HasSuffix(match[3], layout) {
			b.layout = layout
		}
	}
	if binning := match[2]; slices.Contains([]string{"SLOG", "RALF", "LOG6", "TIME_MAP"}, binning) {
		b.unusable = timeOfFlight
	} else if binning != "CONS" && binning != "CONST" || b.layout == "ALT" {
		b.unusable = fmt.Sprintf("a GSAS bank of type %.10s %s, which has no constant step in 2θ", binning, b.layout)
	}
	return b
}

func (b *gsasBank) add(line string) error {
	if len(b.y) > maxPoints {
		return errTooManyPoints
	}
	switch b.layout {
	case "STD":
		return b.addCounts(line)
	case "ESD":
		return b.addPairs(line)
	}
	row, err := rowOf(line, len(b.layout)-len("F"))
	if err != nil {
		return err
	}
	if b.x, b.y = append(b.x, row[0]), append(b.y, row[1]); b.layout == "FXYE" {
		b.sigma = append(b.sigma, row[2])
	}
	return nil
}

const gsasField = 8

var errGSASColumns = errors.New("the numbers do not stand in GSAS's columns of 8 characters")

// gsasFields cuts a record of up to 80 characters; a sequence number may follow them.
func gsasFields(line string) (fields []string, err error) {
	line = strings.TrimRight(line[:min(len(line), 10*gsasField)], " ")
	if len(line)%gsasField != 0 {
		return nil, errGSASColumns
	}
	for ; line != ""; line = line[gsasField:] {
		fields = append(fields, line[:gsasField])
	}
	return fields, nil
}

// addCounts reads 10(I2,F6.0): the number of detectors, blank for one, and their mean count.
func (b *gsasBank) addCounts(line string) error {
	if strings.Contains(line, "\t") && b.sigma == nil { // Tabs leave no columns, and so no room for detectors.
		if len(b.y) >= b.channels {
			return errors.New("there are more counts than BANK announces; if the rows have angles, end that line in FXY or FXYE")
		}
		var err error
		b.y, err = appendNumbers(b.y, line)
		return err
	}
	fields, err := gsasFields(line)
	for _, field := range fields {
		detectors, count, ok := b.splitCount(field)
		if !ok {
			return errGSASColumns
		}
		if detectors > 1 && b.sigma == nil {
			b.sigma = make([]float64, len(b.y))
			for i, earlier := range b.y {
				b.sigma[i] = math.Sqrt(max(earlier, 1))
			}
		}
		if b.y = append(b.y, count); b.sigma != nil {
			b.sigma = append(b.sigma, math.Sqrt(max(count, 1)/max(detectors, 1)))
		}
	}
	return err
}

// splitCount lets a large count fill the whole field where the bank gives no detectors, as many programs write it.
func (b *gsasBank) splitCount(field string) (detectors, count float64, ok bool) {
	detectors, hasDetectors := text.Number(field[:2])
	if len(b.y) == 0 {
		b.countsDetectors = hasDetectors
	}
	if !hasDetectors || !b.countsDetectors && field[2] != ' ' {
		count, ok = text.Number(field)
		return 1, count, ok
	}
	count, ok = text.Number(field[2:])
	return detectors, count, ok
}

// addPairs reads 5(2F8.0): intensity and uncertainty. Many programs write them wider, with spaces.
func (b *gsasBank) addPairs(line string) error {
	fields, err := gsasFields(line)
	row, rowErr := appendNumbers(nil, strings.Join(fields, " "))
	if err != nil || rowErr != nil || len(row) != len(fields) || len(line) > 10*gsasField {
		row, err = appendNumbers(nil, line)
	}
	if err != nil || len(row)%2 != 0 {
		return errGSASColumns
	}
	for ; len(row) > 0; row = row[2:] {
		b.y, b.sigma = append(b.y, row[0]), append(b.sigma, row[1])
	}
	return nil
}

func (b *gsasBank) finish(found *traces) (err error) {
	if b == nil {
		return nil
	}
	t := b.trace
	if t.x != nil {
		t.expectPoints(b.channels)
	} else if t.unusable == "" {
		// The last record may be padded, and some programs count one channel too many.
		if len(t.y) < b.channels-1 {
			return fmt.Errorf("BANK announces %d points, but there are %d: %w", b.channels, len(t.y), errCutShort)
		}
		if t.x, err = statedGrid(b.start, b.step, len(t.y)); err != nil {
			return err
		}
		t = t.slice(0, min(b.channels, len(t.y)))
	}
	for i := range t.x {
		t.x[i] /= 100
	}
	return found.add(t)
}
