package wyckoff

import (
	"cmp"
	"math"
	"slices"
)

// relabel tries a structure's positions with the other contents that have as many atoms, which share
// the sites between the elements in another way. It returns the best state.
func (s *Searcher) relabel(w *walker, from *state, until float64) *state {
	best := from
	for _, k := range w.rng.Perm(len(s.plan.Contents)) {
		other := s.plan.Contents[k]
		if k == from.index || other.Cell != from.Contents.Cell || other.Formula().Len() != from.Formula().Len() || w.work > until {
			continue
		}
		w.work += modelWork
		m := newModel(s.compound(k, false), from.group, from.group.WyckoffPositions(), from.cell, nil)
		if m == nil {
			continue
		}
		next := from.relabelled(m)
		if !w.fill(next) {
			continue
		}
		w.minimize(next, quenchTolerance, quenchLimit)
		c := &chain{current: next, best: next}
		for moves := 0; moves < 2*len(next.sites) && w.goesOn(); moves++ {
			w.advance(c)
		}
		// Fewer kinds of site may reveal more symmetry.
		w.polish(c.best)
		if next = s.raise(w, c.best); next.score < best.score {
			best = next
		}
	}
	return best
}

// relabelled moves the sites to a model of the same group. The least strained keep their element if
// they can, the others get the most similar one that is left, and any that remain are left out.
func (s *state) relabelled(m *model) *state {
	next, missing := &state{model: m, correction: s.correction}, slices.Clone(m.counts)
	sites := slices.SortedStableFunc(slices.Values(s.sites), func(a, b site) int { return cmp.Compare(a.strain, b.strain) })
	for _, farthest := range []float64{0, math.Inf(1)} {
		sites = slices.DeleteFunc(sites, func(old site) bool {
			species, least := -1, farthest
			for k, other := range m.Species {
				own := s.Species[old.species]
				if d := math.Abs(float64(other.Element() - own.Element())); missing[k] >= old.multiplicity() && d <= least && other.State()*own.State() >= 0 {
					species, least = k, d
				}
			}
			for i := 0; species >= 0 && i < len(s.positions); i++ {
				if old.position == &s.positions[i] {
					next.sites, missing[species] = append(next.sites, site{species: species, position: &m.positions[i], at: old.at}), missing[species]-old.multiplicity()
				}
			}
			return species >= 0
		})
	}
	return next
}
