package indexing

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/comlmp/comlmp/powder/internal/numeric"
)

// fewestInView is the number of lines that can test a lattice of one or two parameters.
const fewestInView = 4

// views returns the pattern, and versions of it without the weaker lines, among which are most
// impurities and the reflections of a superstructure.
func views(whole *pattern) []*pattern {
	list := []*pattern{whole}
	for _, least := range []float64{0.007, 0.02, 0.05, 0.1, 0.2} {
		lines := slices.DeleteFunc(slices.Clone(whole.Lines), func(l Line) bool { return l.Strength < least })
		if len(lines) < min(fewestInView, len(whole.Lines)/2+2) {
			break
		}
		view, last := newPattern(whole.Problem, lines), list[len(list)-1]
		if n := min(screenLines, len(view.lines)); view.lines[n-1].q != last.lines[n-1].q || n < min(screenLines, len(last.lines)) {
			list = append(list, view)
		}
	}
	return list
}

// viewsFor returns those with enough lines to test a lattice.
func viewsFor(b bravais, all []*pattern) []*pattern {
	fewest := fewestInView
	if b.system > tetragonal {
		fewest = min(10, len(all[0].Lines)/2+2)
	}
	n := len(all)
	for n > 1 && len(all[n-1].lines) < fewest {
		n--
	}
	return all[:n]
}

// zeroOdds has the relative chances of zero shifts at even steps.
type zeroOdds struct{ zeros, odds []float64 }

// newZeroOdds favours the shifts that make lines the second and third orders of others
// (Dong, Wu and Chen, J. Appl. Cryst. 32, 850, 1999).
func newZeroOdds(p *pattern) (z zeroOdds) {
	const steps, reach, firstLines, orderShare = 40, 2.5, 20, 0.3
	for step := -steps; step <= steps; step++ {
		zero := reach * p.ShiftDoubt[0] * float64(step) / steps
		odds := 1 / (1 + numeric.Square(zero/(0.35*p.ShiftDoubt[0])))
		for _, first := range p.lines[:min(firstLines, len(p.lines))] {
			for _, order := range []float64{2, 3} {
				q, hit := order*order*first.corrected([2]float64{zero}), 0.0
				for _, l := range p.lines {
					hit += missDensity((l.corrected([2]float64{zero})-q)/l.perDegree, math.Hypot(l.Sigma, order*first.Sigma)) / l.density
				}
				odds *= math.Pow(1-orderShare+orderShare*hit, 0.6) // tempered, since one shift must not take all the work
			}
		}
		z.zeros, z.odds = append(z.zeros, zero), append(z.odds, odds)
	}
	return z
}

func (z zeroOdds) likeliest() float64 { return z.zeros[slices.Index(z.odds, slices.Max(z.odds))] }

func (z zeroOdds) draw(random *rand.Rand) float64 {
	var total, zero float64
	for i, odds := range z.odds {
		if total += odds; random.Float64()*total < odds {
			zero = z.zeros[i]
		}
	}
	return zero
}
