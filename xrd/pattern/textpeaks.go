package pattern

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// readTextPeaks reads a column of positions, or a table that has one.
func readTextPeaks(f *file, o request) ([]trace, error) {
	content, commaWarning := withDecimalPoints(spacedBound.ReplaceAllString(f.text(), "<$1"), o)
	s, err := parseSheet(content)
	if err != nil {
		return nil, err
	}
	var t trace
	if commaWarning != "" {
		t.warnf("%s", commaWarning)
	}
	t.describe(s.Header)
	if err := s.checkPeakRows(&t); err != nil {
		return nil, err
	}
	column := 0
	if s.Rows() == 1 && len(s.Columns) > 1 && len(s.having(intensity)) == 0 && o.Columns == nil {
		t.x, err = s.onlyRow()
	} else {
		column, err = s.fillPeaks(&t, o)
	}
	if err != nil {
		return nil, err
	}
	if len(t.x) > 50 && roughness(t.x, 2.1) < 0.02 {
		return nil, errors.New("the even positions look like a scan, not a list of peaks; give it to --pattern")
	}
	stated, warnings := s.statedAxis(column, o)
	t.warnings = append(t.warnings, warnings...)
	err = t.settlePeakAxis(cmp.Or(stated, t.axis), o.Radiation)
	return []trace{t}, err
}

// spacedBound is an intensity such as "< 1".
var spacedBound = regexp.MustCompile(`< +(\d)`)

var commaNumber = regexp.MustCompile(`^\s*\d+(,\d+)?$`)

// withDecimalPoints rewrites a single column of numbers such as "20,85", which would pass for two columns
// of whole numbers. No peak list is given to whole degrees.
func withDecimalPoints(content string, o request) (rewritten, warning string) {
	rows, twoNames := 0, false
	for _, line := range lines(content) {
		switch line = strings.TrimSpace(line); {
		case line == "":
		case commaNumber.MatchString(line):
			rows += strings.Count(line, ",")
		case line[0] >= '0' && line[0] <= '9' && labelOf(line).role == unknown:
			return content, ""
		case rows == 0:
			_, second, _ := strings.Cut(line, ",")
			twoNames = labelOf(second).role != unknown
		}
	}
	if rows == 0 || twoNames || len(o.Columns) > 1 {
		return content, ""
	}
	if o.Columns == nil {
		warning = "the commas are taken as decimal marks; give --columns 1,2 if they separate columns"
	}
	return strings.ReplaceAll(content, ",", "."), warning
}

// checkPeakRows refuses the lines that may hide a peak: unlike a point of a scan, each one matters.
func (s sheet) checkPeakRows(t *trace) error {
	for row := range s.Rows() + 1 {
		if line, found := s.Breaks[row]; found {
			return fmt.Errorf("%v is not a row of numbers; correct it, or start it with #", line)
		}
	}
	for _, stray := range s.Strays {
		if hasFraction(stray.Value) {
			return fmt.Errorf("%v is not like the other rows; complete it, or start it with #", stray.Line)
		}
	}
	if len(s.Strays) > 0 && (!s.Strays[0].Alone || s.Strays[0].Value != float64(s.Rows())) {
		t.warnStray(s.Strays[0])
	}
	return nil
}

// onlyRow reads positions that are typed across one line.
func (s sheet) onlyRow() (x []float64, err error) {
	for _, column := range s.Columns {
		if column.Bad != nil {
			return nil, fmt.Errorf("%v is not a number", column.Bad)
		} else if column.Numeric {
			x = append(x, column.Values[0])
		}
	}
	if len(x) == 2 && !hasFraction(x[1]) {
		return nil, errors.New("two numbers may be two peaks, or one with its intensity; put each peak on its own line, or give --columns 1,2")
	}
	return x, nil
}

// fillPeaks chooses the columns and returns that of the positions.
func (s sheet) fillPeaks(t *trace, o request) (int, error) {
	c, err := s.given(o.Columns)
	if o.Columns == nil {
		c, err = s.peakColumns(t, o.Radiation)
	}
	if err == nil {
		err = s.check(c, o.Columns != nil)
	}
	if err != nil {
		return none, err
	}
	t.x, t.y = s.values(c.x), s.values(c.y)
	return c.x, nil
}

func (s sheet) peakColumns(t *trace, given Radiation) (choice, error) {
	x, open, err := s.positionColumn()
	if err != nil {
		return choice{}, err
	}
	// A list that gives both 2θ and d states its wavelength.
	for _, column := range slices.Concat(s.having(position), open) {
		if wavelength, ok := braggWavelength(s.values(x), s.values(column), given.Wavelength); ok && s.labels[column].axis != axisDnm {
			t.radiation, t.axis = cmp.Or(t.radiation, Radiation{Wavelength: wavelength}), axisTwoTheta
		} else if _, ok := braggWavelength(s.values(column), s.values(x), 0); !ok {
			continue
		}
		open = slices.DeleteFunc(slices.Clone(open), func(other int) bool { return other == column })
	}
	named := s.having(intensity)
	for _, column := range named {
		if areaName.MatchString(s.labels[column].name) {
			return choice{x, column, none}, nil
		}
	}
	if len(named) == 0 && len(open) > 1 {
		return choice{}, fmt.Errorf("cannot tell which of %d columns are position and intensity; name them with --columns, as in 1,2", len(s.Columns))
	}
	y := slices.Concat(named, open, []int{none})[0]
	if s.labels[x].role == unknown && runsLikePositions(s.values(y)) && slices.IsSorted(s.values(y)) && !runsLikePositions(s.values(x)) {
		return choice{}, fmt.Errorf("column %d looks more like positions than column %d; name the columns with --columns, position first", y+1, x+1)
	}
	return choice{x, y, none}, nil
}

func runsLikePositions(values []float64) bool {
	return len(values) > 2 && isMonotonic(values) && slices.ContainsFunc(values, hasFraction)
}

// areaName marks the integrated intensity among several.
var areaName = regexp.MustCompile(`(?i)area|integr|int\. ?i`)

// braggWavelength returns the wavelength at which the spacings have the angles, if there is one. Where
// rounding cannot tell it from the expected wavelength, it is that.
func braggWavelength(twoTheta, d []float64, expected float64) (float64, bool) {
	if len(d) < 3 || slices.Max(twoTheta) < 1.1*slices.Min(twoTheta) {
		return 0, false
	}
	each := make([]float64, len(d))
	for i := range d {
		each[i] = 2 * d[i] * sinTheta(twoTheta[i])
	}
	wavelength, spread := median(each), slices.Max(each)-slices.Min(each)
	if !plausibleWavelength(wavelength) || !(spread < 0.01*wavelength) || median(twoTheta) < median(d) {
		return 0, false
	}
	if math.Abs(wavelength-expected) <= spread/2 {
		return expected, true
	}
	return wavelength, true
}
