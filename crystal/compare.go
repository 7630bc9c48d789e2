package crystal

import (
	"cmp"
	"math"
	"slices"
)

// Tolerance says how far atoms may lie from their partners, in Å. A field left at zero takes its
// default.
type Tolerance struct {
	RMS float64 // root mean square over all atoms; default 0.25
	Max float64 // any one atom; default 0.5
}

// Match gives the displacements between two superposed structures, in Å.
type Match struct {
	RMS float64 `json:"rms"`
	Max float64 `json:"max"`
}

const (
	// scaleTolerance bounds the ratio of linear sizes, and so that of densities to a third.
	scaleTolerance = 1.1
	// negligible, in Å, is below any difference that matters between structures.
	negligible = 0.004
)

// Compare reports whether a and b are the same structure, and how far apart their atoms lie in the
// closest superposition.
//
// Origin, atom order, orientation, choice of axes and handedness do not matter, and the two may be
// any supercells of one structure. Both are first scaled to their mean density, by up to 10% in
// length between them; cell lengths may then differ by 5% and angles by 3°. Partners have the same
// element and occupancy. When neither cell is a supercell of the other, Match.Max is an upper bound.
// For nearly symmetric cells of hundreds of atoms, a slightly closer superposition may be passed over.
func Compare(a, b Structure, tolerance Tolerance) (Match, bool) {
	return compare(a, b, tolerance, negligible/4)
}

// Same gives the verdict of Compare. It is faster, as it stops at the first superposition that fits.
func Same(a, b Structure, tolerance Tolerance) bool {
	_, same := compare(a, b, tolerance, math.Inf(1))
	return same
}

// compare stops looking once the RMS displacement is within tolerance and below enough.
func compare(a, b Structure, tolerance Tolerance, enough float64) (Match, bool) {
	tolerance = Tolerance{cmp.Or(tolerance.RMS, 0.25), cmp.Or(tolerance.Max, 0.5)}
	if !a.sound() || !b.sound() || !(tolerance.Max > 0) || !proportional(a.Formula(), b.Formula()) {
		return Match{}, false
	}
	volumeA, volumeB := a.Cell.Volume()/float64(a.Len()), b.Cell.Volume()/float64(b.Len())
	if math.Cbrt(max(volumeA/volumeB, volumeB/volumeA)) > scaleTolerance {
		return Match{}, false
	}
	volume := math.Sqrt(volumeA * volumeB)
	large, small := orderPair(newMotif(a, volume), newMotif(b, volume), min(negligible, tolerance.RMS, tolerance.Max))
	if match, ok := superpose(large, small, tolerance, enough); ok {
		return match, true
	}
	return compareThroughParent(large, small, tolerance)
}

func proportional(f, g Formula) bool {
	return len(f) == len(g) && !slices.ContainsFunc(f, func(t Term) bool {
		return !slices.ContainsFunc(g, func(u Term) bool {
			return u.Element == t.Element && u.Count*f.Len() == t.Count*g.Len()
		})
	})
}

// orderPair returns one motif whole and the other in its primitive cell, where fewer origins need trying.
func orderPair(a, b motif, slack float64) (large, small motif) {
	if a.len() < b.len() {
		a, b = b, a
	}
	small = b.primitive(slack)
	if a.len() == b.len() {
		if other := a.primitive(slack); other.len() < small.len() {
			return b, other
		}
	}
	return a, small
}

// compareThroughParent handles different supercells of one parent, each with its own small
// displacements. Over a common supercell the two sets of displacements add in quadrature.
func compareThroughParent(large, small motif, tolerance Tolerance) (Match, bool) {
	for parent := small; ; {
		var ok bool
		if parent, ok = parent.fold(searchRadius(tolerance)); !ok {
			return Match{}, false
		}
		first, ok := superpose(large, parent, tolerance, negligible)
		if !ok {
			continue
		}
		second, ok := superpose(small, parent, tolerance, negligible)
		match := Match{math.Hypot(first.RMS, second.RMS), first.Max + second.Max}
		if ok && match.RMS <= tolerance.RMS && match.Max <= tolerance.Max {
			return match, true
		}
	}
}
