package indexing

import "math"

type reflection struct {
	q       float64
	h, k, l int16
}

// A row has the reflections h, k, l for l from first to last. Their q is constant + l·(slope + l·c*²).
type row struct {
	h, k, first, last, step int
	constant, slope         float64
}

// mostReflections bounds the work on one cell. A cell with more explains any peak, and so nothing.
const mostReflections = 4000

// rows appends the rows that hold one reflection of each symmetric set up to reach.
func (b bravais) rows(rows []row, g *metric, reach float64) []row {
	aa, bb, _ := g.cofactors()
	scale, half := reach/g.determinant(), 0.5/g[2]
	lastH, lastK := int(math.Sqrt(aa*scale)), int(math.Sqrt(bb*scale))
	for h := 0; h <= lastH; h++ {
		lowK, highK := 0, lastK
		if b.system <= tetragonal {
			highK = h
		} else if b.system == triclinic && h > 0 {
			lowK = -lastK
		}
		x := float64(h)
		for k := lowK; k <= highK; k++ {
			if (h+k)&1 != 0 && (b.centring == 'C' || b.centring == 'F') {
				continue
			}
			y := float64(k)
			constant, slope := x*(g[0]*x+g[5]*y)+g[1]*y*y, g[4]*x+g[3]*y
			discriminant := slope*slope - 4*g[2]*(constant-reach)
			if discriminant < 0 {
				if b.system != triclinic {
					break
				}
				continue
			}
			const offset = 1 << 12 // makes truncation round down
			root := math.Sqrt(discriminant)
			first, last := offset-int(offset+(slope+root)*half), int(offset+(root-slope)*half)-offset
			switch {
			case h == 0 && k == 0:
				first = 1
			case b.system == cubic:
				first, last = 0, min(last, k)
			case b.system == monoclinic && h == 0, b.system == hexagonal && h == k:
				first = 0
			}
			if b.system == cubic && h == 0 {
				continue
			}
			if b.system < monoclinic && b.centring != 'R' {
				first = max(first, 0)
			}
			step := 1
			switch b.centring {
			case 'I':
				first, step = first+(h+k+first)&1, 2
			case 'F':
				first, step = first+(h+first)&1, 2
			case 'R':
				first, step = first+(h-k-first+3*offset)%3, 3
			}
			rows = append(rows, row{h, k, first, last, step, constant, slope})
		}
	}
	return rows
}

// expected estimates the number of reflections up to reach, short of those that lie on mirrors.
func (b bravais) expected(g *metric, reach float64) float64 {
	return 4 * math.Pi / 3 * math.Sqrt(reach*reach*reach/g.determinant()) / (systems[b.system].order * b.points())
}

// A workspace has the memory that one goroutine uses again and again.
type workspace struct {
	rows        []row
	reflections []reflection
	matches     []match
	tally       tally
}

// list fills w.reflections, in no order. It fails for an impossible cell.
func (w *workspace) list(b bravais, g *metric, reach float64) bool {
	if !g.possible() || b.expected(g, reach) > mostReflections {
		return false
	}
	w.rows, w.reflections = b.rows(w.rows[:0], g, reach), w.reflections[:0]
	for i := range w.rows {
		r := &w.rows[i]
		for l := r.first; l <= r.last; l += r.step {
			z := float64(l)
			w.reflections = append(w.reflections, reflection{r.constant + z*(r.slope+z*g[2]), int16(r.h), int16(r.k), int16(l)})
		}
	}
	return true
}
