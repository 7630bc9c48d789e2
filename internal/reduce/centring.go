package reduce

// centrings are the conditions n·hkl ≡ 0 (mod m) of the lattices P, A, B, C, I, F and R in its two
// settings. Indexing tries each, because a cell without its absent lines is harder to match by
// accident. Nothing else relies on them.
var centrings = [...][]struct {
	n [3]int
	m int
}{
	{},
	{{[3]int{0, 1, 1}, 2}},
	{{[3]int{1, 0, 1}, 2}},
	{{[3]int{1, 1, 0}, 2}},
	{{[3]int{1, 1, 1}, 2}},
	{{[3]int{0, 1, 1}, 2}, {[3]int{1, 0, 1}, 2}},
	{{[3]int{-1, 1, 1}, 3}},
	{{[3]int{1, -1, 1}, 3}},
}

// A centringSet has a bit for each of the centrings.
type centringSet uint8

func (s centringSet) has(centring int) bool { return s>>centring&1 != 0 }

// centringsAllowing returns the centrings that do not extinguish a reflection.
func centringsAllowing(hkl [3]int) centringSet {
	set := ^centringSet(0)
	for k, conditions := range centrings {
		for _, c := range conditions {
			if (c.n[0]*hkl[0]+c.n[1]*hkl[1]+c.n[2]*hkl[2])%c.m != 0 {
				set &^= 1 << k
			}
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
