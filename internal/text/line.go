package text

import (
	"strings"
	"unicode"
)

// OneLine turns each run of spaces and unprintable characters into one space, so that s cannot pass
// for the lines that follow it in a file.
func OneLine(s string) string {
	return strings.Join(strings.FieldsFunc(s, func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " ")
}
