package pattern

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/internal/text"
)

// stepScan is the format of FullProf, DBWS and Rietica: a line of start, step and stop, perhaps with a
// title after them, then the counts alone, and perhaps as many uncertainties.
type stepScan struct {
	header      []string
	start, step float64
	points      int
	counts      string
}

// stepScanWithin is how many lines may precede the start, step and stop.
const stepScanWithin = 10

func findStepScan(content string) (s stepScan, found bool) {
	for range stepScanWithin {
		line, rest, _ := strings.Cut(content, "\n")
		s.header, content = append(s.header, line), rest
		var limits []float64
		for field := range strings.FieldsFuncSeq(line, func(c rune) bool { return c <= ' ' || c == ',' }) {
			value, ok := text.Number(field)
			if limits = append(limits, value); !ok || len(limits) == 3 {
				found = ok
				break
			}
		}
		if !found {
			continue
		}
		s.start, s.step, s.counts = limits[0], limits[1], rest
		intervals := (limits[2] - s.start) / s.step
		s.points = int(math.Round(min(intervals, maxPoints))) + 1
		return s, s.step > 0 && s.step <= 1 && intervals >= fewPoints && limits[2] <= 180
	}
	return s, false
}

// blocks returns the counts, and the numbers after them. Each block may fill its last row, and text
// may follow them.
func (s stepScan) blocks() (counts, after []float64, err error) {
	for number, line := range lines(s.counts) {
		block := &counts
		if len(counts) >= s.points {
			block = &after
		}
		longer, err := appendNumbers(*block, line)
		if err != nil && len(counts) >= s.points-1 && !errors.Is(err, errTooManyPoints) {
			break
		} else if err != nil {
			return nil, nil, atLine(len(s.header)+number, err)
		}
		*block = longer
	}
	return counts, after, nil
}

// isStepScan tells the format from three columns, whose first row can look like its header, by the
// rows after that: they are wider, or single.
func isStepScan(f *file) bool {
	s, found := findStepScan(f.text())
	if !found {
		return false
	}
	next, _, _ := strings.Cut(strings.TrimSpace(s.counts), "\n")
	row, err := appendNumbers(nil, next)
	if err != nil || len(row) != 1 && len(row) < 5 {
		return false
	}
	counts, after, err := s.blocks()
	return err == nil && len(counts)+len(after) <= 2*(s.points+len(row)) && (len(row) == 1 || math.Abs(row[0]-s.start) > 1)
}

func readStepScan(f *file, _ request) ([]trace, error) {
	s, _ := findStepScan(f.text())
	counts, after, err := s.blocks()
	if err != nil {
		return nil, err
	}
	if len(counts) < s.points-1 {
		return nil, fmt.Errorf("start, step and stop announce %d points, but there are %d: %w", s.points, len(counts), errCutShort)
	}
	t := trace{y: counts[:min(len(counts), s.points)]}
	t.x = grid(s.start, s.step, len(t.y))
	if len(counts) > s.points && len(counts)+len(after) == 2*s.points { // The uncertainties start in mid-row.
		after = slices.Concat(counts[s.points:], after)
	}
	const endMarks = 2 // such as -1000 and -10000
	switch {
	case len(after) >= s.points && looksLikeUncertainty(after[:s.points], t.y):
		t.sigma = after[:s.points]
	case len(after) > endMarks:
		return nil, fmt.Errorf("start, step and stop announce %d points, and the %d numbers after those are not their uncertainties; "+
			"correct line %d, or remove the numbers", s.points, len(after), len(s.header))
	}
	t.describe(s.header)
	return []trace{t}, nil
}
