package potentials

import (
	"fmt"
	"math"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/lmp"
)

// tersoffElement has the parameters of one element, named as by Tersoff, in eV and Å. Bonds fade
// out between r and s.
type tersoffElement struct{ a, b, lambda, mu, beta, n, c, d, h, r, s float64 }

// tersoffElements is from Tersoff, Phys. Rev. B 39, 5566 (1989), with its erratum (41, 3248).
var tersoffElements = map[crystal.Element]tersoffElement{
	carbon:    {1393.6, 346.74, 3.4879, 2.2119, 1.5724e-7, 0.72751, 3.8049e4, 4.3484, -0.57058, 1.8, 2.1},
	silicon:   {1830.8, 471.18, 2.4799, 1.7322, 1.1e-6, 0.78734, 1.0039e5, 16.217, -0.59825, 2.7, 3.0},
	germanium: {1769, 419.23, 2.4451, 1.7047, 9.0166e-7, 0.75627, 1.0643e5, 15.652, -0.43884, 2.8, 3.1},
}

// tersoffChi scales the attraction of unlike atoms. Tersoff gives none for C–Ge.
func tersoffChi(a, b crystal.Element) float64 {
	switch [2]crystal.Element{min(a, b), max(a, b)} {
	case [2]crystal.Element{carbon, silicon}:
		return 0.9776
	case [2]crystal.Element{silicon, germanium}:
		return 1.00061
	}
	return 1
}

// tersoffEntry returns the line of a LAMMPS parameter file for the bond i–j beside the atom k.
func tersoffEntry(i, j, k crystal.Element) string {
	pi, pj, pk := tersoffElements[i], tersoffElements[j], tersoffElements[k]
	r, s := math.Sqrt(pi.r*pk.r), math.Sqrt(pi.s*pk.s)
	return fmt.Sprintln(i, j, k, 3, 1, 0, pi.c, pi.d, pi.h, pi.n, pi.beta,
		(pi.mu+pj.mu)/2, tersoffChi(i, j)*math.Sqrt(pi.b*pj.b), (r+s)/2, (s-r)/2,
		(pi.lambda+pj.lambda)/2, math.Sqrt(pi.a*pj.a))
}

func tersoffModel(elements []crystal.Element) lmp.Model {
	var file strings.Builder
	coefficients := "pair_coeff * * 1989.tersoff"
	for _, i := range elements {
		coefficients += " " + i.String()
		for _, j := range elements {
			for _, k := range elements {
				file.WriteString(tersoffEntry(i, j, k))
			}
		}
	}
	return lmp.Model{
		Elements: elements,
		Commands: []string{"pair_style tersoff", coefficients},
		Files:    map[string]string{"1989.tersoff": file.String()},
	}
}
