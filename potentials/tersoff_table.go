package potentials

import (
	"fmt"
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/lmp"
)

// The sizes of the tables over distance, over the cosine of the bond angle, and over βζ. A bond
// has βζ of about 0.1 in a crystal; LAMMPS extrapolates beyond maxBetaZeta.
const (
	distanceRows = 1000
	cosineRows   = 200
	betaZetaRows = 3000
	maxBetaZeta  = 4
)

// tabulatedTersoff is Tersoff's potential for one element in LAMMPS's pair_style polymorphic. The
// more obvious tersoff/table reads outside its tables when two atoms are within 0.1 Å.
func tabulatedTersoff(e crystal.Element) lmp.Model {
	p := tersoffElements[e]
	text := fmt.Appendf(nil, "1 0\n%d %v %v\n%d %d %d %d\n%v 1\n",
		int(e), e.Mass(), e, distanceRows, cosineRows, betaZetaRows, maxBetaZeta, p.s)
	add := func(rows int, from, to float64, f func(float64) float64) {
		for i := range rows {
			text = append(appendNumber(text, f(from+(to-from)*float64(i)/float64(rows-1))), '\n')
		}
	}
	// LAMMPS calls these U, V, W, P, G and F.
	add(distanceRows, 0, p.s, func(r float64) float64 { return p.fade(r) * p.a * math.Exp(-p.lambda*r) })
	add(distanceRows, 0, p.s, func(r float64) float64 { return p.fade(r) * p.b * math.Exp(-p.mu*r) })
	add(distanceRows, 0, p.s, p.fade)
	add(distanceRows, -p.s, p.s, func(float64) float64 { return 1 })
	add(cosineRows, -1, 1, func(cosine float64) float64 {
		return p.beta * (1 + p.c*p.c/(p.d*p.d) - p.c*p.c/(p.d*p.d+(p.h-cosine)*(p.h-cosine)))
	})
	add(betaZetaRows, 0, maxBetaZeta, func(x float64) float64 { return math.Pow(1+math.Pow(x, p.n), -0.5/p.n) })
	return lmp.Model{
		Elements: []crystal.Element{e},
		Commands: []string{"pair_style polymorphic", "pair_coeff * * tersoff.poly " + e.String()},
		Files:    map[string]string{"tersoff.poly": string(text)},
	}
}

// fade falls from 1 at p.r to 0 at p.s.
func (p tersoffElement) fade(r float64) float64 {
	return (1 + math.Cos(math.Pi*min(1, max(0, (r-p.r)/(p.s-p.r))))) / 2
}
