package pattern

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// mdiRange opens a range of Jade's text format: start, step, counting time, anode, wavelength, stop
// and the number of points.
const mdiRange = `(?m)^[ \t]*(-?[\d.]+)[ \t]+([\d.]+)[ \t]+[\d.]+[ \t]+([A-Za-z]{1,2}|\?+)[ \t]+([\d.]+)[ \t]+[\d.]+[ \t]+(\d+)\b`

var mdiRangeLine = regexp.MustCompile(mdiRange)

// isMDI wants the range right below the title.
var isMDI = headMatches(`\A\s*(.*\n\s*)?` + mdiRange)

// readMDI reads a title, and then each range with its counts.
func readMDI(f *file, _ request) ([]trace, error) {
	var found traces
	var title string
	var heading []string
	var counts []float64
	finish := func() error {
		if heading == nil {
			return nil
		}
		n, _ := strconv.Atoi(heading[5])
		if len(counts) < n {
			return fmt.Errorf("the header announces %d points, but there are %d: %w", n, len(counts), errCutShort)
		}
		x, err := statedGrid(heading[1], heading[2], n)
		if err != nil {
			return err
		}
		radiation := cmp.Or(tube(decimal(heading[4]), 0, 0), anodeRadiation(heading[3]))
		return found.add(trace{title: title, radiation: radiation, x: x, y: counts[:n]})
	}
	for number, line := range lines(f.text()) {
		var err error
		if match := mdiRangeLine.FindStringSubmatch(line); match != nil {
			err = finish()
			heading, counts = match, nil
		} else if heading == nil {
			title = cmp.Or(title, strings.TrimSpace(line))
		} else {
			counts, err = appendNumbers(counts, line)
		}
		if err != nil {
			return nil, atLine(number, err)
		}
	}
	err := finish()
	return found.list, err
}
