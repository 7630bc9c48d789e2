package table

import (
	"regexp"
	"strings"

	"github.com/comlmp/comlmp/internal/text"
)

// blank stands for any run of white space as a delimiter.
const blank = ' '

// dialect is how a file spells its rows.
type dialect struct {
	delimiter rune
	// decimal is '.' or ',', or 0 while it is unknown and either will do.
	decimal byte
}

// split cuts a row into trimmed, unquoted cells, without the empty ones at its end or its comment.
// Parentheses hold a cell together as quotes do, so that indices such as "( 1 0 0)" are one word.
func (d dialect) split(line string) []string {
	var cells []string
	add := func(cell string) {
		if cell = strings.TrimSpace(cell); cell != "" || d.delimiter != blank {
			cells = append(cells, strings.Trim(cell, `"' `))
		}
	}
	line = strings.TrimRight(line, "; \t")
	start, end, quoted := 0, len(line), false
	for i := 0; i < end && len(cells) <= MaxColumns; i++ {
		switch c := rune(line[i]); {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(' && i == start:
			i += max(0, strings.IndexByte(line[i:min(end, i+maxNumberLength)], ')'))
		case c == d.delimiter, d.delimiter == blank && c == '\t':
			add(line[start:i])
			start = i + 1
		case (c == '#' || c == '!') && i > 0 && line[i-1] <= ' ' && !isSpreadsheetError(line[i:]):
			end = i
		}
	}
	add(line[start:end])
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

var (
	decoration        = regexp.MustCompile(`(\(\d+\)| ?[°%])$`)
	groupedWithPoint  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,' ’]\d{3})+(\.\d+)?$`)
	groupedWithComma  = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.' ’]\d{3})+(,\d+)?$`)
	withoutSeparators = strings.NewReplacer("'", "", "’", "", " ", "")
)

// number reads a cell, which may group its thousands and end in a unit sign or an uncertainty.
func (d dialect) number(cell string) (float64, bool) {
	if bound, below := strings.CutPrefix(cell, "<"); below && !strings.HasPrefix(bound, "<") { // Cards print "<1" for the weakest lines.
		value, ok := d.number(bound)
		return value / 2, ok
	}
	if d.decimal == 0 {
		if value, ok := (dialect{d.delimiter, '.'}).number(cell); ok {
			return value, true
		}
		return dialect{d.delimiter, ','}.number(cell)
	}
	grouped, thousands := groupedWithPoint, ","
	if d.decimal == ',' {
		grouped, thousands = groupedWithComma, "."
	}
	plain := func(s string) (float64, bool) {
		value, ok := text.Number(strings.Replace(s, string(d.decimal), ".", 1))
		return value, ok && !strings.Contains(s, thousands)
	}
	if value, ok := plain(cell); ok || len(cell) > maxNumberLength || !strings.ContainsAny(cell, "0123456789") {
		return value, ok
	}
	cell = decoration.ReplaceAllString(cell, "")
	// Between commas, "5 123" is more likely the halves of two numbers with decimal commas.
	if grouped.MatchString(cell) && (d.delimiter != ',' || !strings.Contains(cell, " ")) {
		cell = withoutSeparators.Replace(strings.ReplaceAll(cell, thousands, ""))
	}
	return plain(cell)
}

const maxNumberLength = 40

func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "?", ".":
		return true
	}
	return false
}

const spreadsheetError = `#(N/A|DIV/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)`

// isSpreadsheetError reports whether a text starts with a failed formula, which is no comment.
var isSpreadsheetError = regexp.MustCompile(`^` + spreadsheetError).MatchString

const commentMarks = "#!%*;/'"

// isComment reports whether a line is empty or marked as a comment.
func (d dialect) isComment(line string) bool {
	line = strings.TrimLeft(line, " \t\f\"")
	switch {
	case strings.Trim(line, ",;|\t \"") == "":
		return true
	case rune(line[0]) == d.delimiter, isSpreadsheetError(line):
		return false
	case line[0] == '\'': // A comment to TOPAS, but also a way to quote cells.
		_, quotedNumber := d.number(append(d.split(line), "")[0])
		return !quotedNumber
	}
	return strings.IndexByte(commentMarks, line[0]) >= 0
}
