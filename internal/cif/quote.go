package cif

import (
	"regexp"
	"strings"
)

var (
	notInName  = regexp.MustCompile(`[^A-Za-z0-9_.-]+`)
	plainValue = regexp.MustCompile(`^[A-Za-z0-9+-][A-Za-z0-9+.()/:-]*$`)
	spelledOut = strings.NewReplacer("Å", "A", "²", "^2^", "³", "^3^", "°", " deg", "θ", "theta", "λ", "lambda",
		"α", "alpha", "×", "x", "−", "-", "–", "-", "’", "'",
		" #", "#") // pymatgen sees a comment even inside quotes
)

// BlockName returns name as it can follow data_.
func BlockName(name string) string {
	name = strings.Trim(notInName.ReplaceAllString(name, "_"), "_")
	name = strings.ReplaceAll(name, "powder_pattern", "powder-pattern") // pymatgen skips such blocks
	if name == "" {
		return "structure"
	}
	return name[:min(len(name), 70)]
}

// Quote returns a value on one line of printable ASCII, quoted so that no reader takes it for syntax.
func Quote(value string) string {
	value = ASCII(value)
	switch {
	case value == "":
		return "?"
	case plainValue.MatchString(value):
		return value
	case !strings.Contains(value, "'"):
		return "'" + value + "'"
	}
	return `"` + strings.ReplaceAll(value, `"`, "'") + `"`
}

// ASCII returns text as one line of printable ASCII.
func ASCII(value string) string {
	const longest = 2000 // a line of CIF 1.1 holds 2048 characters
	value = strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, spelledOut.Replace(strings.Join(strings.Fields(value), " ")))
	return value[:min(len(value), longest)]
}
