package indexing

import "math/bits"

// A condition names a class of reflections that a structure may leave out, or leave weak.
type condition struct {
	// from and to bound the systems that have the class.
	from, to system
	// general marks the reflections of a superstructure, in contrast to those of a glide plane or a screw axis.
	general bool
	breaks  func(h, k, l int) bool
}

func odd(n int) bool { return n&1 != 0 }

// pair returns the repeated index and the other one of a cubic hhl.
func pair(h, k, l int) (repeated, other int, ok bool) { return k, h + l - k, h == k || k == l }

// The indices are those that rows gives: h ≥ k from tetragonal up, and k ≥ l too if cubic.
var conditions = []condition{
	{hexagonal, monoclinic, false, func(_, k, l int) bool { return k == 0 && odd(l) }},
	{tetragonal, monoclinic, false, func(h, k, _ int) bool { return k == 0 && odd(h) }},
	{tetragonal, monoclinic, false, func(h, k, l int) bool { return k == 0 && odd(h+l) }},
	{orthorhombic, orthorhombic, false, func(h, k, _ int) bool { return h == 0 && odd(k) }},
	{orthorhombic, orthorhombic, false, func(h, _, l int) bool { return h == 0 && odd(l) }},
	{orthorhombic, orthorhombic, false, func(h, k, l int) bool { return h == 0 && odd(k+l) }},
	{orthorhombic, orthorhombic, false, func(h, _, l int) bool { return l == 0 && odd(h) }},
	{orthorhombic, orthorhombic, false, func(_, k, l int) bool { return l == 0 && odd(k) }},
	{tetragonal, orthorhombic, false, func(h, k, l int) bool { return l == 0 && odd(h+k) }},
	{orthorhombic, orthorhombic, false, func(h, k, l int) bool { return h*k*l == 0 && (h+k+l)%4 != 0 }},
	{tetragonal, tetragonal, false, func(h, k, l int) bool { return l == 0 && (odd(h) || odd(k)) }},
	{hexagonal, tetragonal, false, func(h, k, l int) bool { return h == k && odd(l) }},
	{tetragonal, tetragonal, false, func(h, k, l int) bool { return h == k && (2*h+l)%4 != 0 }},
	{cubic, cubic, false, func(h, k, l int) bool { return l == 0 && odd(h+k) }},
	{cubic, cubic, false, func(h, k, l int) bool { return l == 0 && odd(h) && (odd(k) || k == 0) }},
	{cubic, cubic, false, func(h, k, l int) bool { return l == 0 && (h+k)%4 != 0 }},
	{cubic, cubic, false, func(h, k, l int) bool { _, m, ok := pair(h, k, l); return ok && odd(m) }},
	{cubic, cubic, false, func(h, k, l int) bool { n, m, ok := pair(h, k, l); return ok && (2*n+m)%4 != 0 }},
	{cubic, cubic, false, func(h, k, _ int) bool { return k == 0 && h%4 != 0 }},
	{cubic, orthorhombic, false, func(h, k, l int) bool { return k == 0 && l == 0 && odd(h) }},
	{orthorhombic, monoclinic, false, func(h, k, l int) bool { return h == 0 && l == 0 && odd(k) }},
	{hexagonal, orthorhombic, false, func(h, k, l int) bool { return h == 0 && k == 0 && odd(l) }},
	{hexagonal, hexagonal, false, func(h, _, l int) bool { return h == 0 && l%3 != 0 }},
	{tetragonal, tetragonal, false, func(h, _, l int) bool { return h == 0 && l%4 != 0 }},

	{orthorhombic, triclinic, true, func(h, _, _ int) bool { return odd(h) }},
	{orthorhombic, triclinic, true, func(_, k, _ int) bool { return odd(k) }},
	{hexagonal, triclinic, true, func(_, _, l int) bool { return odd(l) }},
	{tetragonal, triclinic, true, func(h, k, _ int) bool { return odd(h + k) }},
	{orthorhombic, triclinic, true, func(h, _, l int) bool { return odd(h + l) }},
	{orthorhombic, triclinic, true, func(_, k, l int) bool { return odd(k + l) }},
	{tetragonal, triclinic, true, func(h, k, l int) bool { return odd(h + k + l) }},
	{cubic, cubic, true, func(h, k, l int) bool { return odd(h + k + l) }},
	{cubic, cubic, true, func(h, k, l int) bool { return odd(h+k) || odd(k+l) }},
	{cubic, tetragonal, true, func(h, k, _ int) bool { return odd(h) || odd(k) }},
	{hexagonal, hexagonal, true, func(h, k, _ int) bool { return (h-k)%3 != 0 }},
	{hexagonal, orthorhombic, true, func(_, _, l int) bool { return l%3 != 0 }},
	{orthorhombic, orthorhombic, true, func(h, _, _ int) bool { return h%3 != 0 }},
	{orthorhombic, monoclinic, true, func(_, k, _ int) bool { return k%3 != 0 }},
}

// The weights of reflections that symmetry forbids and of those of a superstructure, and what each assumption costs.
const (
	absent, weak         = 0.01, 0.25
	absentCost, weakCost = 1.2, 3.0
)

// impose lowers the weights of one class of reflections after another while that pays, and returns
// the value that is reached, less the costs.
func (w *workspace) impose(b bravais, value func() float64) float64 {
	const mostTries = 7
	t := &w.tally
	for bit, c := range conditions {
		if b.system < c.from || b.system > c.to {
			continue
		}
		for j := range t.sightings {
			s := &t.sightings[j]
			if r := &w.reflections[s.reflection]; c.breaks(int(r.h), int(r.k), int(r.l)) {
				s.conditions |= 1 << bit
			}
		}
	}
	best, paid := value(), 0.0
	var tried uint64
	for range mostTries {
		bit := t.mostPromising(tried)
		if bit < 0 {
			break
		}
		factor, cost := conditions[bit].terms()
		t.scale(bit, factor)
		if v := value(); v-cost > best {
			best, paid = v, paid+cost
			if conditions[bit].general {
				continue // it may be weaker still
			}
		} else {
			t.scale(bit, 1/factor)
			value()
		}
		tried |= 1 << bit
	}
	return best - paid
}

func (c *condition) terms() (weight, cost float64) {
	if c.general {
		return weak, weakCost
	}
	return absent, absentCost
}

func (t *tally) scale(bit int, factor float64) {
	for j := range t.sightings {
		if s := &t.sightings[j]; s.conditions&(1<<bit) != 0 {
			s.weight *= factor
		}
	}
}

// mostPromising estimates what each condition would gain, and returns the best or −1.
func (t *tally) mostPromising(tried uint64) int {
	var unseen, seen [64]float64
	for j := range t.sightings {
		s := &t.sightings[j]
		sum := &t.sums[s.line]
		for rest := s.conditions &^ tried; rest != 0; rest &= rest - 1 {
			if bit := bits.TrailingZeros64(rest); s.covered {
				share := s.weight / sum.covered
				seen[bit] += sum.own * share * share
			} else {
				unseen[bit] += sum.rate * s.weight
			}
		}
	}
	best, most := -1, 0.0
	for bit := range conditions {
		loss := 2.5
		if conditions[bit].general {
			loss = 0.8
		}
		weight, cost := conditions[bit].terms()
		if gain := (1-weight)*unseen[bit] - loss*seen[bit] - 0.7*cost; gain > most {
			best, most = bit, gain
		}
	}
	return best
}
