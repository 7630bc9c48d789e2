package wyckoff

import (
	"cmp"
	"math"
	"slices"
)

const (
	// Each round of a race keeps one chain in thinning.
	thinning = 3
	// A race has an entrant for each entryWork of its work, and at least leastEntrants.
	entryWork, leastEntrants = 15000.0, 3
	// The odds of a model fall by repeatOdds with each entrant, for variety.
	repeatOdds = 0.7
)

// race starts chains in likely models, and runs them in rounds of equal work. After each round, only
// the best go on (successive halving: Karnin, Koren and Somekh, ICML 2013).
func (s *Searcher) race(w *walker) *state {
	work := w.Work
	entrants := max(leastEntrants, int(work/entryWork))
	rounds := func(chains int) float64 { return 1 + math.Log(float64(chains))/math.Log(thinning) }
	chains := s.enter(w, entrants, work/rounds(entrants))
	for len(chains) > 0 && w.err == nil {
		each := (work - w.work) / rounds(len(chains)) / float64(len(chains))
		for _, c := range chains {
			for until := w.work + each; w.work < until && !c.settled() && w.goesOn(); {
				w.advance(c)
				w.note(c.best)
			}
		}
		slices.SortStableFunc(chains, func(a, b *chain) int { return cmp.Compare(a.best.score, b.best.score) })
		if len(chains) == 1 {
			return chains[0].best
		}
		chains = chains[:min(len(chains)-1, int(math.Ceil(float64(len(chains))/thinning)))]
	}
	return nil
}

// enter starts chains, in models drawn by their odds.
func (s *Searcher) enter(w *walker, entrants int, work float64) (chains []*chain) {
	odds := slices.Clone(s.odds)
	for len(chains) < entrants && (len(chains) == 0 || w.work < work && w.goesOn()) && len(odds) > 0 && w.err == nil {
		k := w.draw(odds)
		if odds[k] == 0 {
			break
		}
		w.work += modelWork
		var c *chain
		if m := s.model(s.hypotheses[k]); m != nil {
			c = w.start(m)
		}
		if c == nil {
			odds[k] = 0
			continue
		}
		w.note(c.best)
		chains, odds[k] = append(chains, c), odds[k]*repeatOdds
	}
	return chains
}

func (w *walker) goesOn() bool {
	return w.err == nil && (w.Evaluations == 0 || w.evaluations < w.Evaluations)
}

// leader is a state that had the best score after so many evaluations.
type leader struct {
	*state
	evaluations int
}

// note keeps a state that leads clearly.
func (w *walker) note(s *state) {
	if n := len(w.leaders); n == 0 || s.score < w.leaders[n-1].score-1 {
		w.leaders = append(w.leaders, leader{s, w.evaluations})
	}
}
