// Package table finds the columns of numbers in a text file, whatever its delimiter and decimal mark
// and whatever stands above and below them. It attaches no meaning to the columns.
package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Limits of a table.
const (
	MaxLines   = 2_000_000
	MaxColumns = 2000
	maxCells   = 10_000_000
)

// ErrNoNumbers is returned for a text without a table.
var ErrNoNumbers = errors.New("no columns of numbers")

// Table is the numeric part of a text.
type Table struct {
	// Header holds the lines above the first row that are not empty.
	Header  []string
	Columns []Column
	// Lines is the line number of each row.
	Lines []int
	// Breaks maps a row to the unexplained line before it: no comment, and no repeat of the header.
	Breaks map[int]Line
	// Strays are the lines above and below the table that resemble its rows.
	Strays []Stray
	// Short is the first row that lacks a cell where one cannot tell which. Long is the first with more
	// numbers than the others.
	Short, Long *Line

	layout     layout
	hasRemarks bool
}

// Column is one column of a table.
type Column struct {
	// Values has NaN where a cell is empty, marked as missing or not a number.
	Values []float64
	// Numeric is false for a column that is mostly words or empty.
	Numeric bool
	// Bad is the first cell that is neither a number nor missing.
	Bad *Line
}

// Line is a piece of text and the number of its line.
type Line struct {
	Number int
	Text   string
}

// String returns the place and the start of the text, for messages.
func (l Line) String() string {
	return fmt.Sprintf("line %d: %.40q", l.Number, strings.TrimSpace(l.Text))
}

// Parse finds the table in content, whose lines end in "\n".
func Parse(content string) (*Table, error) {
	if strings.Count(content, "\n") > MaxLines {
		return nil, fmt.Errorf("more than the limit of %d lines", MaxLines)
	}
	lines := strings.Split(content, "\n")
	l, found := guessLayout(lines)
	first := slices.IndexFunc(lines, func(line string) bool { return found && l.isRow(line) })
	if first < 0 {
		return nil, ErrNoNumbers
	}
	last := len(lines) - 1
	for !l.isRow(lines[last]) {
		last--
	}
	if len(l.shape) > MaxColumns || len(l.shape)*(last-first) > maxCells {
		return nil, fmt.Errorf("more than the limit of %d columns or %d cells", MaxColumns, maxCells)
	}
	t := &Table{layout: l, Columns: make([]Column, len(l.shape)), Breaks: map[int]Line{}}
	for i := range t.Columns {
		t.Columns[i].Numeric = l.shape[i] == numberCell
	}
	inHeader := map[string]bool{}
	for i, text := range lines {
		line := Line{i + 1, text}
		if i < first && strings.Trim(text, ",;|\t \"") != "" {
			t.Header, inHeader[text] = append(t.Header, text), true
		}
		switch {
		case l.isComment(text):
		case i < first:
			t.addStray(line, lines[first])
		case i > last:
			t.addStray(line, lines[last])
		case !inHeader[text]:
			t.addRow(line)
		}
	}
	if line, found := t.Breaks[0]; found {
		return nil, fmt.Errorf("%v spells its numbers unlike the other rows", line)
	}
	return t, nil
}

func (t *Table) addRow(line Line) {
	l := t.layout
	cells := l.split(line.Text)
	if _, ok := l.leadOf(cells); !ok {
		if _, seen := t.Breaks[len(t.Lines)]; !seen {
			t.Breaks[len(t.Lines)] = line
		}
		return
	}
	t.Lines = append(t.Lines, line.Number)
	if t.Short == nil && l.delimiter == blank && len(cells) < len(t.Columns) && len(cells) > 1 {
		t.Short = &Line{line.Number, line.Text}
	}
	if t.Long == nil && len(cells) > len(t.Columns) {
		if _, ok := l.number(cells[len(t.Columns)]); ok {
			t.Long = &Line{line.Number, line.Text}
		} else {
			t.hasRemarks = true
		}
	}
	for i := range t.Columns {
		column, value := &t.Columns[i], math.NaN()
		if i < len(cells) {
			if v, ok := l.number(cells[i]); ok {
				value = v
			} else if column.Bad == nil && !isMissing(cells[i]) {
				column.Bad = &Line{line.Number, cells[i]}
			}
		}
		column.Values = append(column.Values, value)
	}
}

// Rows returns the number of rows.
func (t *Table) Rows() int { return len(t.Lines) }
