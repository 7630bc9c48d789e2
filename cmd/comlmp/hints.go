package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/suggest"
	"github.com/comlmp/comlmp/internal/text"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// This file guesses what was meant by what people often type.

// synonyms are what other programs call our flags.
var synonyms = map[string]string{
	"lambda": "wavelength", "wl": "wavelength", "radiation": "wavelength", "anode": "wavelength",
	"data": "pattern", "input": "pattern", "file": "pattern", "xy": "pattern", "xrd": "pattern",
	"composition": "formula", "lattice": "cell", "unit-cell": "cell", "dir": "out", "maxstep": "step-size",
	"threads": "jobs", "cores": "jobs", "cpus": "jobs", "workers": "jobs", "nproc": "jobs", "np": "jobs",
}

func suggestName(typed string, known []string, prefix, otherwise string) string {
	if meant := synonyms[strings.ToLower(typed)]; slices.Contains(known, meant) {
		typed = meant
	}
	return suggest.Hint(typed, known, prefix, otherwise)
}

// radiationOf warns of a bare number that is a tube's wavelength in nm. It could be meant, at a synchrotron.
func radiationOf(c *cli.Context, value string) (pattern.Radiation, error) {
	r, err := pattern.ParseRadiation(value)
	_, bare := text.LocalNumber(value)
	if tube, inNanometres := (pattern.Radiation{Wavelength: 10 * r.Wavelength}).Doublet(); bare && inNanometres {
		warn(c, fmt.Sprintf("--wavelength %s is taken in Å; for the X-ray tube of %.4f Å, write %[1]snm", value, tube.Wavelength))
	}
	return r, err
}

// metalInCapitals is a common element that reads as two others when a formula is typed in capitals.
var metalInCapitals = regexp.MustCompile(`SI|NI|CU|BI|SN|PB|NB|SB`)

// formulaOf suggests capitals, but never assumes them: CO is not Co.
func formulaOf(c *cli.Context, value string) (crystal.Composition, error) {
	f, err := crystal.ParseComposition(value)
	return f, hintAtCapitals(c, value, err)
}

// hintAtCapitals takes the outcome of parsing a formula.
func hintAtCapitals(c *cli.Context, value string, err error) error {
	spellings := capitalizations(value)
	switch {
	case len(spellings) == 0:
	case err != nil && !slices.Contains(spellings, value):
		return fault.Input("formula %q: capitals matter in the symbols of elements; did you mean %s?",
			value, strings.Join(spellings[:min(len(spellings), 3)], " or "))
	case err == nil && value == strings.ToUpper(value) && metalInCapitals.MatchString(value):
		warn(c, fmt.Sprintf("in the formula %s each capital is an element; did you mean %s?", value, spellings[0]))
	}
	return err
}

// capitalizations returns the ways to cut the letters of a formula into elements, those with the
// fewest first.
func capitalizations(value string) []string {
	const longest, most = 60, 64
	if len(value) > longest {
		return nil
	}
	letters := []rune(strings.ToLower(value))
	// from[i] has the spellings of the letters from i on.
	from := make([][]string, len(letters)+1)
	from[len(letters)] = []string{""}
	for i := len(letters) - 1; i >= 0; i-- {
		for n := min(2, len(letters)-i); n > 0; n-- {
			symbol := string(unicode.ToUpper(letters[i])) + string(letters[i+1:i+n])
			if _, err := crystal.ParseElement(symbol); err != nil && (n > 1 || unicode.IsLetter(letters[i])) {
				continue
			}
			for _, rest := range from[i+n][:min(len(from[i+n]), most)] {
				from[i] = append(from[i], symbol+rest)
			}
		}
	}
	slices.SortStableFunc(from[0], func(a, b string) int { return unlikeliness(a) - unlikeliness(b) })
	return from[0]
}

// rareSpelling is "co3" or "po4" read as a metal, where it is far more often an anion.
var rareSpelling = regexp.MustCompile(`.Co3|Po|Ho`)

func unlikeliness(formula string) (n int) {
	for _, c := range formula {
		if unicode.IsUpper(c) {
			n++
		}
	}
	return n + 2*len(rareSpelling.FindAllString(formula, -1))
}
