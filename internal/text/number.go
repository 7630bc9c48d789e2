package text

import (
	"strconv"
	"strings"
)

var plainNumber = strings.NewReplacer("D", "e", "d", "e", "\u2212", "-", "\u2013", "-")

// Number parses a finite decimal number, ignoring the space around it. It takes Fortran's 1.5D+3 and
// typographic minus signs, and none of the other forms that strconv does: NaN, Inf, 0x10, 1_000.
func Number(s string) (value float64, ok bool) {
	s = strings.TrimSpace(s)
	plain := true
	for _, c := range s {
		switch {
		case c >= '0' && c <= '9', c == '.', c == '-', c == '+', c == 'e', c == 'E':
		case c == 'd', c == 'D', c == '\u2212', c == '\u2013':
			plain = false
		default:
			return 0, false
		}
	}
	if !plain {
		s = plainNumber.Replace(s)
	}
	value, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return 0, false
	}
	return value, true
}

// LocalNumber is Number with either a point or a comma as the decimal mark.
func LocalNumber(s string) (value float64, ok bool) { return Number(strings.Replace(s, ",", ".", 1)) }
