package crystal

import "math"

// searchRadius allows for both an atom and the anchor that sets the origin being displaced. Beyond
// 3 Å every atom has a partner anyway.
func searchRadius(tolerance Tolerance) float64 { return min(2*tolerance.Max, 3) }

// superposer lays a large motif over copies of a small one.
type superposer struct {
	large, small motif
	grid         *grid
	reciprocal   Cell      // of the small cell
	limit        Tolerance // tightens as matches are found
	order        []int     // the large motif's atoms, those that last failed to fit first
	axes         basisChange
	matched      bool
	effort       int // atoms placed since the first match
	lateFailures int // origins that were given up only after many atoms had fitted
}

// superpose tries every setting of the axes, and every origin that puts one anchor atom on an atom
// of its kind. It returns the closest match within tolerance, or the first with an RMS below enough.
func superpose(large, small motif, tolerance Tolerance, enough float64) (Match, bool) {
	if large.len()%small.len() != 0 {
		return Match{}, false
	}
	// A defect is met early only if it is in the large motif. Where failures keep coming late, it is in
	// the other, and motifs of one size can change places.
	s := newSuperposer(large, small, tolerance)
	stuck := func() bool { return large.len() == small.len() && s.lateFailures > 20 }
	if match, found := s.search(enough, stuck); found || !stuck() {
		return match, found
	}
	return newSuperposer(small, large, tolerance).search(enough, func() bool { return false })
}

func newSuperposer(large, small motif, tolerance Tolerance) *superposer {
	s := &superposer{large: large, small: small, limit: tolerance, reciprocal: small.cell.Reciprocal()}
	s.grid = newGrid(small.cell, small.positions, searchRadius(tolerance))
	for atom := range large.len() {
		s.order = append(s.order, atom)
	}
	return s
}

func (s *superposer) search(enough float64, giveUp func() bool) (best Match, found bool) {
	large, small := s.large, s.small
	anchor := large.rarest()[0]
	for s.axes = range small.cell.supercellsLike(large.cell, large.len()/small.len()) {
		from := s.axes.apply(large.positions[anchor])
		for site, to := range small.positions {
			if small.kinds[site] != large.kinds[anchor] {
				continue
			}
			if !s.matched && giveUp() {
				return Match{}, false
			}
			if match, ok := s.try(to.minus(from)); ok {
				if match.RMS <= enough {
					return match, true
				}
				// Superpositions related by symmetry are not worth finishing.
				best, s.matched, s.limit.RMS = match, true, match.RMS*(1-1e-3)
			}
		}
	}
	return best, s.matched
}

func (s *superposer) try(origin Frac) (Match, bool) {
	origin, ok := s.centre(origin)
	if !ok {
		return Match{}, false
	}
	return s.measure(origin)
}

// centre moves the origin until the displacements sum to zero. It gives up as soon as an atom has no
// partner or the spread so far exceeds the limit, which for most origins is at the first atom.
func (s *superposer) centre(origin Frac) (Frac, bool) {
	spread, limit := 0.0, s.limit.RMS*s.limit.RMS*float64(s.large.len())
	for i, atom := range s.order {
		site, miss := s.partner(atom, origin)
		if site < 0 {
			// A defect fails under every origin, so it is asked first from now on.
			s.order[0], s.order[i] = atom, s.order[0]
			if i > 32 {
				s.lateFailures++
			}
			return origin, false
		}
		// Welford's update of the mean and of the sum of squares about it.
		weight := 1 / float64(i+1)
		if spread += miss.Dot(miss) * (1 - weight); spread > limit || s.unpromising(i, spread) {
			return origin, false
		}
		origin = origin.plus(s.fractional(miss).times(weight))
	}
	return origin, true
}

// unpromising limits the search for a closer match than the first. A large, nearly symmetric cell has
// thousands that differ only by chance; after some effort, only clearly closer ones are followed up.
func (s *superposer) unpromising(placed int, spread float64) bool {
	const effortLimit, sample, clearly = 100_000, 8, 0.8
	if s.matched {
		s.effort++
	}
	goal := clearly * s.limit.RMS
	return s.effort > effortLimit && placed >= sample && spread > goal*goal*float64(placed)
}

// measure returns the displacements at this origin, if the atoms pair one to one within the limits.
func (s *superposer) measure(origin Frac) (Match, bool) {
	type place struct {
		site int
		copy [3]int
	}
	taken := make(map[place]bool, s.large.len())
	var sum, largest float64
	for atom, f := range s.large.positions {
		site, miss := s.partner(atom, origin)
		square := miss.Dot(miss)
		if site < 0 || square > s.limit.Max*s.limit.Max {
			return Match{}, false
		}
		landed := s.axes.apply(f).plus(origin).plus(s.fractional(miss))
		taken[place{site, s.copyIndex(landed.minus(s.small.positions[site]).rounded())}] = true
		sum, largest = sum+square, max(largest, square)
	}
	match := Match{math.Sqrt(sum / float64(s.large.len())), math.Sqrt(largest)}
	return match, len(taken) == s.large.len() && match.RMS <= s.limit.RMS
}

func (s *superposer) partner(atom int, origin Frac) (site int, miss Cart) {
	return s.grid.nearest(s.axes.apply(s.large.positions[atom]).plus(origin), s.large.kinds[atom], s.small.kinds)
}

func (s *superposer) fractional(v Cart) Frac {
	return Frac{s.reciprocal[0].Dot(v), s.reciprocal[1].Dot(v), s.reciprocal[2].Dot(v)}
}

// copyIndex names the copy of the small cell at a lattice point, the same for all points that the
// large cell makes equivalent.
func (s *superposer) copyIndex(point Frac) (index [3]int) {
	copies := s.large.len() / s.small.len()
	if copies == 1 {
		return index
	}
	for axis, v := range s.axes.asCell().Frac(Cart(point)).Wrap() {
		index[axis] = int(math.Round(v*float64(copies))) % copies
	}
	return index
}
