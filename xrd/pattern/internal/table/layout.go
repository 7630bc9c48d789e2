package table

import "strings"

// shape has a letter for each cell of a row.
type shape string

const (
	numberCell = 'n'
	emptyCell  = '_'
	wordCell   = 'w'
)

// shapeOf leaves out the words at the end of a row, which are remarks of any length.
func (d dialect) shapeOf(cells []string) shape {
	kinds := make([]byte, len(cells))
	for i, cell := range cells {
		if _, ok := d.number(cell); ok {
			kinds[i] = numberCell
		} else if cell == "" {
			kinds[i] = emptyCell
		} else {
			kinds[i] = wordCell
		}
	}
	return shape(strings.TrimRight(string(kinds), string(emptyCell)+string(wordCell)))
}

func (s shape) numbers() int { return strings.Count(string(s), string(numberCell)) }

// lead is the first column that holds a number.
func (s shape) lead() int { return strings.IndexByte(string(s), numberCell) }

// weight says how much a row of that many cells looks like data.
func (s shape) weight(cells int) float64 {
	weight := float64(min(s.numbers(), 2))
	if strings.ContainsRune(string(s[:s.lead()]), wordCell) {
		return weight / 20 // as in "Voltage 40"
	}
	if cells > len(s) || strings.ContainsRune(string(s), wordCell) {
		return weight * 0.75
	}
	return weight
}

// layout is the dialect of a table and the shape of its typical row.
type layout struct {
	dialect
	shape shape
}

const sampleSize = 300

// guessLayout finds the delimiter under which most lines are alike and numeric.
func guessLayout(lines []string) (best layout, found bool) {
	var sample []string
	for i := 0; i < len(lines); i += 1 + len(lines)/sampleSize {
		sample = append(sample, lines[i])
	}
	bestScore := 0.0
	// Of equals the first wins: a comma may be a decimal mark, and a space may group thousands.
	for _, delimiter := range []rune{';', '\t', '|', blank, ','} {
		d := dialect{delimiter: delimiter}
		scores := map[shape]float64{}
		for _, line := range sample {
			if d.isComment(line) {
				continue
			}
			cells := d.split(line)
			if s := d.shapeOf(cells); s != "" {
				if scores[s] += s.weight(len(cells)); scores[s] > bestScore {
					best, bestScore = layout{d, s}, scores[s]
				}
			}
		}
	}
	if bestScore == 0 {
		return best, false
	}
	best.decimal = best.guessDecimal(sample)
	return best, true
}

// guessDecimal trusts the leftmost mark of each row: positions come first, and have no thousands.
func (l layout) guessDecimal(sample []string) byte {
	votes := map[byte]int{}
	for _, line := range sample {
		if !l.isTypical(line) {
			continue
		}
		for i, cell := range l.split(line)[:len(l.shape)] {
			if at := strings.LastIndexAny(cell, ".,"); at >= 0 && l.shape[i] == numberCell {
				votes[cell[at]]++
				break
			}
		}
	}
	if votes[','] > votes['.'] {
		return ','
	}
	return '.'
}

func (l layout) isTypical(line string) bool {
	return !l.isComment(line) && l.shapeOf(l.split(line)) == l.shape
}

// isRow reports whether a line has a number wherever the typical row has its first two.
func (l layout) isRow(line string) bool {
	if l.isComment(line) {
		return false
	}
	either := dialect{delimiter: l.delimiter}
	s, seen := either.shapeOf(l.split(line)), 0
	for i := 0; i < len(l.shape) && seen < 2; i++ {
		if l.shape[i] == numberCell {
			if seen++; i >= len(s) || s[i] != numberCell {
				return false
			}
		}
	}
	return s.lead() == l.shape.lead()
}

// leadOf returns the number that a line has in the table's first numeric column.
func (l layout) leadOf(cells []string) (float64, bool) {
	if lead := l.shape.lead(); lead < len(cells) {
		return l.number(cells[lead])
	}
	return 0, false
}
