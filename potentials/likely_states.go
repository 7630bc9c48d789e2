package potentials

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
)

// What makes a formula that does not balance less likely, as logarithms of odds. An imbalance is a
// share of the anions' charge.
const (
	imbalanceCost, costPerImbalance = 1.5, 25.0
	// Hydrogen that is left out of the formula of an oxide explains a large negative charge.
	missingHydrogenCost, costPerMissingHydrogen = 2.0, 3.0
	mostImbalance, mostMissingHydrogen          = 0.15, 0.75
	// stateResolution is how many parts of all atoms the amounts are rounded to.
	stateResolution = 600
)

// LikelyStates returns the oxidation state of each element of a composition, or nil if that is not
// ionic. Unlike [Choose], it allows for an analysis that is a little off balance and for hydrogen
// that is left out. The text gives known states, as in [Options].
func LikelyStates(c crystal.Composition, text string) ([]float64, error) {
	f, whole := c.Whole()
	if !whole {
		for _, s := range c {
			f = append(f, crystal.Term{Element: s.Element, Count: int(math.Round(s.Amount * stateResolution / c.Total()))})
		}
	}
	given, err := parseStates(text, f)
	if strings.EqualFold(text, "none") || err != nil {
		return nil, unlessNone(text, err)
	}
	g := newStateGuesser(f, given)
	best := g.nearlyBalanced(f, given)
	if balanced := g.balanced(f.Len()); balanced.cost < best.cost {
		best = balanced
	}
	if math.IsInf(best.cost, 1) {
		return nil, nil
	}
	states := best.inOrder(f, given)
	if slices.Min(states) >= 0 || slices.Max(states) <= 0 || slices.Contains(states, 0) || len(given) == 0 && !isIonic(f.Elements(), states) {
		return nil, nil
	}
	return states, nil
}

func unlessNone(text string, err error) error {
	if strings.EqualFold(text, "none") {
		return nil
	}
	return err
}

// nearlyBalanced gives whole states to all free terms, at a cost for the charge that is left.
func (g stateGuesser) nearlyBalanced(f crystal.Formula, given map[crystal.Element]float64) assignment {
	byCharge := map[int]assignment{0: {}}
	for _, t := range g.free {
		byCharge = g.extend(byCharge, t)
	}
	best, elements := assignment{cost: math.Inf(1)}, f.Elements()
	for _, charge := range slices.Sorted(maps.Keys(byCharge)) {
		a, negative := byCharge[charge], 0.0
		for i, state := range a.inOrder(f, given) {
			negative -= min(state, 0) * float64(f[i].Count)
		}
		imbalance, cost := (g.given+float64(charge))/negative, math.Inf(1)
		if math.Abs(imbalance) < mostImbalance {
			cost = imbalanceCost + costPerImbalance*math.Abs(imbalance)
		}
		if imbalance < 0 && imbalance > -mostMissingHydrogen && slices.Contains(elements, oxygen) && !slices.Contains(elements, hydrogen) {
			cost = min(cost, missingHydrogenCost-costPerMissingHydrogen*imbalance)
		}
		if a.cost += cost; a.cost < best.cost {
			best = a
		}
	}
	return best
}
