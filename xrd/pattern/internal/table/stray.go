package table

import "regexp"

// Stray is a line outside the table that may have been meant as a row.
type Stray struct {
	Line
	// Value is the number that it starts with, or 0.
	Value float64
	// Alone is true if the line holds nothing else.
	Alone bool
}

var (
	// mistypedRow starts with a decimal number, and not with a date such as 12.03.2024.
	mistypedRow = regexp.MustCompile(`^[\s"]*(\d+[.,]\d+)($|[^\d.])`)
	anyNumber   = regexp.MustCompile(`\d+(\.\d+)?`)
	setting     = regexp.MustCompile(`(?i)^[^\d]*[a-z]{3}.*[=:]|\b(range|start|from|limits?)\b`)
	failedCell  = regexp.MustCompile(`(?i)^([+-]?inf(inity)?$|` + spreadsheetError + `)`)
)

// addStray notes a line outside the table if it resembles the nearest row.
func (t *Table) addStray(line Line, nearest string) {
	l := t.layout
	cells := l.split(line.Text)
	if value, ok := l.leadOf(cells); ok {
		t.Strays = append(t.Strays, Stray{line, value, len(cells) == 1})
	} else if match := mistypedRow.FindStringSubmatch(line.Text); match != nil {
		value, _ := dialect{}.number(match[1])
		t.Strays = append(t.Strays, Stray{Line: line, Value: value})
	} else if l.lacksOnlyLead(cells) || l.hasNumbersOf(line.Text, nearest) && !setting.MatchString(line.Text) {
		t.Strays = append(t.Strays, Stray{Line: line})
	}
}

// lacksOnlyLead reports whether cells would be a row but for a missing first number.
func (l layout) lacksOnlyLead(cells []string) bool {
	lead := l.shape.lead()
	if lead >= len(cells) || !isMissing(cells[lead]) && !failedCell.MatchString(cells[lead]) {
		return false
	}
	cells[lead] = "0"
	return l.shapeOf(cells) == l.shape
}

// hasNumbersOf reports whether a line has as many numbers as a row among its words, the first close to the row's.
func (l layout) hasNumbersOf(line, row string) bool {
	numbers := anyNumber.FindAllString(line, l.shape.numbers()+1)
	if len(numbers) != l.shape.numbers() {
		return false
	}
	first, _ := dialect{}.number(numbers[0])
	lead, _ := l.leadOf(l.split(row))
	return first > lead/1.5 && first < 1.5*lead && anyNumber.FindStringSubmatch(line)[1] != ""
}
