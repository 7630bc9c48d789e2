package pattern

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/xrd/pattern/internal/table"
)

// none stands for a column that a file lacks.
const none = -1

// sheet is a table of a text file with what its header says.
type sheet struct {
	*table.Table
	labels []label
}

// choice is the columns to read.
type choice struct{ x, y, sigma int }

func parseSheet(content string) (sheet, error) {
	t, err := table.Parse(content)
	if err != nil {
		return sheet{}, err
	}
	t.Header = t.Header[max(0, len(t.Header)-maxHeaderLines):]
	t.Strays = slices.DeleteFunc(t.Strays, func(s table.Stray) bool { // "2 theta" starts with a number.
		return s.Value == 2 && mentionsTwoTheta.MatchString(strings.ToLower(s.Text))
	})
	return sheet{t, labelColumns(t)}, nil
}

func (s sheet) values(column int) []float64 {
	if column == none {
		return nil
	}
	return s.Columns[column].Values
}

// having returns the numeric columns of a role.
func (s sheet) having(r role) (columns []int) {
	for i, l := range s.labels {
		if l.role == r && s.Columns[i].Numeric {
			columns = append(columns, i)
		}
	}
	return columns
}

// given returns the columns that the user named.
func (s sheet) given(columns []int) (choice, error) {
	picked := []int{none, none, none}
	for i, column := range columns {
		if column > len(s.Columns) {
			return choice{}, fmt.Errorf("--columns names column %d, but the file has %d", column, len(s.Columns))
		}
		picked[i] = column - 1
	}
	return choice{picked[0], picked[1], picked[2]}, nil
}

// positionColumn prefers 2θ to the other axes. It also returns the columns whose role is still open.
func (s sheet) positionColumn() (x int, open []int, err error) {
	positions, open := s.having(position), s.having(unknown)
	if len(open) > 0 && len(open)+len(positions) > 1 && s.isRowNumber(open[0]) {
		open = open[1:]
	}
	for _, column := range positions {
		if s.labels[column].axis == axisTwoTheta && s.labels[column].doubt == "" {
			return column, open, nil
		}
	}
	switch foreign := s.having(foreignAxis); {
	case len(positions) > 0:
		return positions[0], open, nil
	case len(foreign) > 0 && (len(open) == 0 || foreign[0] < open[0]):
		return none, nil, fmt.Errorf("the column %.40q is not 2θ, d or Q; if it is, give --columns and --axis",
			s.labels[foreign[0]].name)
	case len(open) == 0:
		return none, nil, errors.New("no column is headed 2θ, d or Q; name the columns with --columns, as in 1,2")
	}
	return open[0], open[1:], nil
}

// isRowNumber reports whether a column counts the rows from 0 or 1, before others that hold the data.
func (s sheet) isRowNumber(column int) bool {
	values := s.values(column)
	for i, v := range values {
		if v != values[0]+float64(i) || values[0] != 0 && values[0] != 1 {
			return false
		}
	}
	next := column + 1
	return next < len(s.Columns) && (s.labels[next].role != unknown && s.labels[next].role != intensity ||
		next+1 < len(s.Columns) && isMonotonic(s.values(next)))
}

// check refuses the flaws that would change what the chosen columns mean.
func (s sheet) check(c choice, explicit bool) error {
	for _, column := range []int{c.x, c.y, c.sigma} {
		if column != none && s.Columns[column].Bad != nil {
			return fmt.Errorf("%v is not a number like the rest of column %d", s.Columns[column].Bad, column+1)
		}
	}
	switch {
	case explicit:
		return nil
	case s.Short != nil:
		return fmt.Errorf("%v has fewer columns than the other rows; complete it, or give --columns", s.Short)
	case s.Long != nil:
		return fmt.Errorf("%v has more columns than the other rows; correct it, or give --columns", s.Long)
	}
	return nil
}

// statedAxis returns the axis of a column by the user's word or the header's, or nil.
func (s sheet) statedAxis(column int, o request) (a *axis, warnings []string) {
	if o.axis != nil {
		return o.axis, nil
	}
	l := s.labels[column]
	if l.axis == nil {
		l = axisInHeader(s.Header)
	}
	if l.doubt != "" {
		warnings = []string{l.doubt}
	}
	return l.axis, warnings
}
