// Package suggest finds the word that a user meant to type.
package suggest

import (
	"strings"

	"github.com/xrash/smetrics"
)

// closest returns the known word nearest to typed, or "" if none is near.
func closest(typed string, known []string) string {
	const (
		similarEnough = 0.8
		// Winkler's constants: similar words earn a bonus for up to four common first letters.
		bonusAbove, prefix = 0.7, 4
	)
	nearest, best := "", similarEnough
	for _, word := range known {
		if s := smetrics.JaroWinkler(strings.ToLower(typed), word, bonusAbove, prefix); s > best {
			nearest, best = word, s
		}
	}
	return nearest
}

// Hint returns "did you mean X?" for the known word nearest to typed, written after prefix, or else
// otherwise.
func Hint(typed string, known []string, prefix, otherwise string) string {
	if word := closest(typed, known); word != "" {
		return "did you mean " + prefix + word + "?"
	}
	return otherwise
}
