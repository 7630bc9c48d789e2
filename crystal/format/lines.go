package format

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/text"
)

// maxLineLength bounds the memory that splitting a line takes.
const maxLineLength = 1 << 20

// lines is a place in a text. A copy of it can look ahead.
type lines struct {
	rest   string
	number int // of the line last read
}

func (l *lines) next() (line string, ok bool) {
	if l.rest == "" {
		return "", false
	}
	line, l.rest, _ = strings.Cut(l.rest, "\n")
	l.number++
	return line[:min(len(line), maxLineLength)], true
}

// nextFilled skips blank lines.
func (l *lines) nextFilled() (line string, ok bool) {
	for line == "" {
		if line, ok = l.next(); !ok {
			return "", false
		}
		line = strings.TrimSpace(line)
	}
	return line, true
}

// errorf prefixes the number of the line last read.
func (l *lines) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: "+format, append([]any{l.number}, args...)...)
}

func cutShort(read, expected int) error {
	return fmt.Errorf("the atoms end after %d of %d; the file may be cut short", read, expected)
}

// parseNumbers fills values from the first words.
func parseNumbers(values []float64, words []string) error {
	for i := range min(len(values), len(words)) {
		var ok bool
		if values[i], ok = text.Number(words[i]); !ok {
			return notANumber(words[i])
		}
	}
	if len(words) < len(values) {
		return fmt.Errorf("found %d of the %d numbers expected; the file may be cut short", len(words), len(values))
	}
	return nil
}

func notANumber(word string) error {
	if _, ok := text.LocalNumber(word); ok {
		return fmt.Errorf("%.40q is not a number; this format needs decimal points, and spaces between numbers", word)
	}
	return fmt.Errorf("%.40q stands where a number is expected", word)
}

// leadingNumbers counts the words up to the first that is no number.
func leadingNumbers(words []string) int {
	for i, word := range words {
		if _, ok := text.Number(word); !ok {
			return i
		}
	}
	return len(words)
}

// parseCount reads a whole number from 1 to limit.
func parseCount(word string, limit int) (n int, ok bool) {
	n, err := strconv.Atoi(word)
	return n, err == nil && n >= 1 && n <= limit
}

func formatVector(v crystal.Cart) string {
	return fmt.Sprintf("%18.12f %18.12f %18.12f", v[0], v[1], v[2])
}

// shortest formats v with just the digits that give it back exactly.
func shortest(v float64) string {
	s := strconv.FormatFloat(v, 'g', -1, 64)
	if !strings.ContainsAny(s, ".e") {
		s += ".0"
	}
	return s
}
