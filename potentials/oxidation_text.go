package potentials

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
)

// stateItem matches "Fe=3", "O:-2", "Fe3+" and "Fe=8/3".
var stateItem = regexp.MustCompile(`^([A-Za-z]+)[=:]?([+-]?)(\d+(?:\.\d+)?)?(?:/([1-9]\d*))?([+-]?)$`)

const maxOxidationState = 8

// oxidationStates returns the states of the elements of f in order, with those that the text lacks
// guessed. It returns nil if f is to have soft spheres.
func oxidationStates(f crystal.Formula, text string) ([]float64, error) {
	if strings.EqualFold(text, "none") {
		return nil, nil
	}
	given, err := parseStates(text, f)
	if err != nil {
		return nil, err
	}
	states := guessStates(f, given)
	switch {
	case len(given) == 0 && (states == nil || !isIonic(f.Elements(), states)):
		return nil, nil
	case states == nil:
		return nil, fault.Input("oxidation states %q do not make %v neutral; "+
			"give every element's state, a mean one for mixed valence, as in Fe=8/3,O=-2", text, f)
	case slices.Min(states) >= 0 || slices.Max(states) <= 0:
		return nil, nil
	case slices.Contains(states, 0):
		return nil, fault.Input("oxidation states %q mix ions with neutral atoms; give no state of 0, or give none", text)
	}
	return states, nil
}

func parseStates(text string, f crystal.Formula) (map[crystal.Element]float64, error) {
	states := map[crystal.Element]float64{}
	for _, item := range strings.Fields(strings.ReplaceAll(text, ",", " ")) {
		e, state, err := parseState(item)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(f.Elements(), e) {
			return nil, fault.Input("oxidation state %q: %v has no %v; give states only for its elements", item, f, e)
		}
		if _, twice := states[e]; twice {
			return nil, fault.Input("oxidation state %q: %v has one already; give mixed valence as a mean, as in Fe=8/3", item, e)
		}
		states[e] = state
	}
	return states, nil
}

func parseState(item string) (crystal.Element, float64, error) {
	m := stateItem.FindStringSubmatch(item)
	if m == nil || len(m[2]+m[5]) > 1 || m[2]+m[3]+m[5] == "" {
		return 0, 0, fault.Input("cannot read oxidation state %q; write them as in Fe=3,O=-2", item)
	}
	e, err := crystal.ParseElement(m[1])
	if err != nil {
		return 0, 0, fmt.Errorf("oxidation state %q: %w", item, err)
	}
	state := numberOrOne(m[3]) / numberOrOne(m[4])
	if !(state <= maxOxidationState) {
		return 0, 0, fault.Input("oxidation state %q is impossible; states lie between -8 and 8", item)
	}
	if m[2]+m[5] == "-" {
		state = -state
	}
	return e, state, nil
}

// numberOrOne reads digits that stateItem has matched.
func numberOrOne(digits string) float64 {
	if digits == "" {
		return 1
	}
	number, _ := strconv.ParseFloat(digits, 64) // too many digits give +Inf
	return number
}

// formatStates returns "Fe2.67+ O2-".
func formatStates(elements []crystal.Element, states []float64) string {
	ions := make([]string, len(elements))
	for i, e := range elements {
		size, sign := fmt.Sprintf("%.3g", math.Abs(states[i])), "+"
		if size == "1" {
			size = ""
		}
		if states[i] < 0 {
			sign = "-"
		}
		ions[i] = e.String() + size + sign
	}
	return strings.Join(ions, " ")
}
