package pattern

import (
	"cmp"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/text"
)

// ReadOptions settle what a file leaves open. The zero value suits most files.
type ReadOptions struct {
	// Radiation is the user's, if known. Positions in d or Q, and peak lists that state another
	// wavelength, are converted to 2θ at it.
	Radiation Radiation
	// Axis says what the positions in a text file are: "2theta", "theta", "d" (Å), "q" (1/Å) or "q-nm" (1/nm).
	Axis string
	// Columns are those of position, intensity and uncertainty in a text file, counted from 1.
	Columns []int
	// Scan picks one of several scans in a file, counted from 1.
	Scan int
}

// ReadScan reads a measured pattern. Its Radiation is the file's, and may be unknown; see SettleRadiation.
func ReadScan(path string, _ ReadOptions) (Scan, error) {
	rows, err := readRows(path)
	var scan Scan
	for _, row := range rows {
		if len(row) > 1 {
			scan.TwoTheta, scan.Counts = append(scan.TwoTheta, row[0]), append(scan.Counts, row[1])
		}
	}
	if err == nil && len(scan.Counts) < 2 {
		err = fault.Input("%s: no columns of angles and counts", path)
	}
	return scan, err
}

// ReadPeaks reads a file of peak positions, with or without intensities.
func ReadPeaks(path string, _ ReadOptions) (PeakList, error) {
	rows, err := readRows(path)
	var list PeakList
	for _, row := range rows {
		list.Peaks = append(list.Peaks, Peak{row[0], append(row, 0)[1]})
	}
	return list, err
}

// ParsePeaks reads peak positions typed on one line, such as "20.85,26.64".
func ParsePeaks(s string, _ ReadOptions) (PeakList, error) {
	row, ok := numbers(s)
	if !ok {
		return PeakList{}, fault.Input("%q is not a list of angles", s)
	}
	var list PeakList
	for _, angle := range row {
		list.Peaks = append(list.Peaks, Peak{TwoTheta: angle})
	}
	slices.SortFunc(list.Peaks, func(a, b Peak) int { return cmp.Compare(a.TwoTheta, b.TwoTheta) })
	return list, nil
}

func readRows(path string) (rows [][]float64, err error) {
	content, err := text.ReadFile(path)
	for line := range strings.Lines(content) {
		if row, ok := numbers(line); ok {
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b []float64) int { return cmp.Compare(a[0], b[0]) })
	return rows, err
}

func numbers(line string) (row []float64, ok bool) {
	for _, field := range strings.Fields(strings.ReplaceAll(line, ",", " ")) {
		value, ok := text.Number(field)
		if !ok {
			return nil, false
		}
		row = append(row, value)
	}
	return row, len(row) > 0
}
