package potentials

import (
	"maps"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// What makes an assignment of oxidation states less likely, as logarithms of odds.
const (
	mixedCationCost = 1.0
	mixedAnionCost  = 3.0
	secondAnionCost = 1.0
)

// assignment gives some elements of a formula an oxidation state.
type assignment struct {
	states map[crystal.Element]float64
	cost   float64
}

func (a assignment) with(e crystal.Element, state, cost float64) assignment {
	states := map[crystal.Element]float64{e: state}
	maps.Copy(states, a.states)
	return assignment{states, a.cost + cost}
}

// stateGuesser finds the likeliest oxidation states that make a formula neutral.
type stateGuesser struct {
	// free are the terms to assign, and given is the charge of the others.
	free  crystal.Formula
	given float64
	// leader is the most electronegative element, which must be an anion.
	leader crystal.Element
}

// guessStates completes the given oxidation states. One element may have mixed valence, and then
// gets its mean state. The result is in the order of f, or nil if nothing balances.
func guessStates(f crystal.Formula, given map[crystal.Element]float64) []float64 {
	best := newStateGuesser(f, given).balanced(f.Len())
	if math.IsInf(best.cost, 1) {
		return nil
	}
	return best.inOrder(f, given)
}

func newStateGuesser(f crystal.Formula, given map[crystal.Element]float64) (g stateGuesser) {
	for _, t := range f {
		if state, ok := given[t.Element]; ok {
			g.given += state * float64(t.Count)
		} else {
			g.free = append(g.free, t)
		}
		if formsAnions(t.Element) && elementTable[t.Element].electronegativity > elementTable[g.leader].electronegativity {
			g.leader = t.Element
		}
	}
	return g
}

// balanced returns the likeliest neutral assignment for a formula of this many atoms.
func (g stateGuesser) balanced(atoms int) assignment {
	best := assignment{cost: math.Inf(1)}
	if len(g.free) == 0 && math.Abs(g.given) <= chargeTolerance*float64(atoms) {
		best.cost = 0
	}
	for i := range g.free {
		if candidate := g.balanceWith(i); candidate.cost < best.cost {
			best = candidate
		}
	}
	return best
}

func (a assignment) inOrder(f crystal.Formula, given map[crystal.Element]float64) []float64 {
	states := make([]float64, len(f))
	for i, t := range f {
		states[i] = given[t.Element] + a.states[t.Element]
	}
	return states
}

// chargeTolerance, per atom, lets a user round 8/3 to 2.67.
const chargeTolerance = 0.005

// balanceWith gives whole states to all free terms but one, which takes up the rest of the charge.
func (g stateGuesser) balanceWith(last int) assignment {
	byCharge := map[int]assignment{0: {}}
	for i, t := range g.free {
		if i != last {
			byCharge = g.extend(byCharge, t)
		}
	}
	best, t := assignment{cost: math.Inf(1)}, g.free[last]
	for _, charge := range slices.Sorted(maps.Keys(byCharge)) {
		state := -(g.given + float64(charge)) / float64(t.Count)
		if whole := math.Round(state); math.Abs(state-whole) <= chargeTolerance {
			state = whole
		}
		if cost := g.cost(t.Element, state); byCharge[charge].cost+cost < best.cost {
			best = byCharge[charge].with(t.Element, state, cost)
		}
	}
	return best
}

// extend adds a term to the best assignments for each total charge.
func (g stateGuesser) extend(byCharge map[int]assignment, t crystal.Term) map[int]assignment {
	next := map[int]assignment{}
	for _, charge := range slices.Sorted(maps.Keys(byCharge)) {
		for _, i := range elementTable[t.Element].ions {
			a, cost, total := byCharge[charge], g.ionCost(t.Element, i), charge+i.state*t.Count
			if rival, ok := next[total]; !ok || a.cost+cost < rival.cost {
				next[total] = a.with(t.Element, float64(i.state), cost)
			}
		}
	}
	return next
}

// cost is that of one ion, or of the likeliest mixture of two with this mean state.
func (g stateGuesser) cost(e crystal.Element, state float64) float64 {
	mixing := mixedCationCost
	if state < 0 {
		mixing = mixedAnionCost
	}
	cost := math.Inf(1)
	for _, low := range elementTable[e].ions {
		if float64(low.state) == state {
			return g.ionCost(e, low)
		}
		for _, high := range elementTable[e].ions {
			if low.state*high.state > 0 && float64(low.state) < state && state < float64(high.state) {
				cost = min(cost, mixing+(g.ionCost(e, low)+g.ionCost(e, high))/2)
			}
		}
	}
	return cost
}

// ionCost compares an ion with those of the same sign, since the other elements decide the sign.
func (g stateGuesser) ionCost(e crystal.Element, i ion) float64 {
	total := 0.0
	for _, other := range elementTable[e].ions {
		if other.state*i.state > 0 {
			total += other.count
		}
	}
	cost := math.Log(total / i.count)
	switch {
	case e == g.leader && i.state > 0:
		return math.Inf(1)
	case e != g.leader && i.state < 0:
		cost += secondAnionCost + elementTable[g.leader].electronegativity - elementTable[e].electronegativity
	}
	return cost
}

// isIonic reports whether balanced states describe the bonding. They don't where anions bond to each
// other, as in pyrite, nor in the metallic borides, carbides, silicides and pnictides.
func isIonic(elements []crystal.Element, states []float64) bool {
	weakAnionsOnly := true
	for i, e := range elements {
		if states[i] >= 0 {
			continue
		}
		if closedShell := elementTable[e].ions[0].state; states[i] != float64(closedShell) {
			return false
		}
		weakAnionsOnly = weakAnionsOnly && isWeakAnion(e)
	}
	return !weakAnionsOnly || !slices.ContainsFunc(elements, isLateTransitionMetal)
}
