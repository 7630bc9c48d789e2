package table

import (
	"regexp"
	"strings"
)

var (
	indices   = regexp.MustCompile(`(?i)\( *h +k +l *\)`)
	gapInName = regexp.MustCompile(`(?i)\b(2|two|d|rel\.?) (theta|θ|spacing|int)`)
	// A word of a header takes along the units after it: "d (Å)", "Q [1/nm]", "2theta / deg".
	headerWord = regexp.MustCompile(`[^\s(\[]*(\([^)]*\)|\[[^\]]*\]|[^\s(\[])+( ?(\([^)]*\)|\[[^\]]*\]|/ \S+))*`)
	wideGap    = regexp.MustCompile(`\t+| {2,}`)
)

// Names returns the ways to read a header line as the names of the columns, the likeliest first.
// Each has a name for every column, and perhaps more.
func (t *Table) Names(line string) (readings [][]string) {
	if len(line) > MaxColumns*maxNumberLength {
		return nil
	}
	own := t.layout.delimiter
	line = Uncomment(line, own)
	if own != blank {
		if cells := t.layout.split(line); len(cells) >= len(t.Columns) {
			readings = append(readings, cells)
		}
	}
	line = indices.ReplaceAllString(strings.TrimSpace(line), "hkl")
	for _, cells := range [][]string{
		dialect{delimiter: ','}.split(line),
		wideGap.Split(line, -1),
		headerWord.FindAllString(gapInName.ReplaceAllString(line, "$1-$2"), -1),
	} {
		// The columns of words at the end of a row have names too.
		if extra := len(cells) - len(t.Columns); extra == 0 || extra > 0 && t.hasRemarks {
			readings = append(readings, cells)
		}
	}
	// Jade heads a last column that it fills only for cubic crystals.
	if cells := wideGap.Split(line, -1); len(cells) == len(t.Columns)+1 && len(t.Columns) >= manyColumns {
		readings = append(readings, cells)
	}
	return readings
}

// manyColumns is more than a title has words set wide apart.
const manyColumns = 4

// Uncomment removes the marks that make a line a comment, but not the delimiter.
func Uncomment(line string, delimiter rune) string {
	return strings.TrimLeftFunc(line, func(c rune) bool {
		return c == ' ' || c != delimiter && strings.ContainsRune(commentMarks, c)
	})
}
