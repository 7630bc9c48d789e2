package cellmatch

import (
	"github.com/comlmp/comlmp/crystal"
)

// centrings are tried in turn by indexing, because a cell without its absent lines is harder to match
// by accident. Nothing else relies on them.
var centrings = [centringCount]crystal.Centring(crystal.Centrings())

const centringCount = 8

// A centringSet has a bit for each of the centrings.
type centringSet uint8

func (s centringSet) has(centring int) bool { return s>>centring&1 != 0 }

// centringsAllowing returns the centrings that do not extinguish a reflection.
func centringsAllowing(hkl [3]int) centringSet {
	set := ^centringSet(0)
	for k, c := range centrings {
		if !c.Allows(hkl) {
			set &^= 1 << k
		}
	}
	return set
}

// centringPrior gives half of the probability to a primitive lattice.
func centringPrior(centring int) float64 {
	if centring == 0 {
		return 0.5
	}
	return 0.5 / float64(len(centrings)-1)
}
