package rietveld

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/powder/internal/lattice"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/xrd"
)

// A reflection stands for all that the Laue group makes of it.
type reflection struct {
	hkl          [3]int
	multiplicity float64
	images       []image // one for each of the phase's operations
	// anisotropy has the derivatives of ln d by the strain modes in the starting cell. They are also the
	// quadratic functions of direction that the symmetry allows.
	anisotropy []float64

	// These are for the cell at the last call of tabulate.
	sSquared float64   // (sin θ / λ)²
	factors  []float64 // f + f′, or the scattering length, of each of the phase's elements

	square float64   // |F|², the mean of the Friedel pair
	slopes []float64 // of square, in the order of phase.structural

	peak
	low, high int // the points at which the peak counts
}

// An image is a reflection after an operation: h·(Rx + t) = hkl·x + arg(shift)/2π.
type image struct {
	hkl   [3]int
	shift complex128
}

// reflections lists those of a phase that are not extinct, down to a spacing.
func (p *phase) reflections(smallest float64) ([]reflection, error) {
	all, err := xrd.Reflections(p.Standard.Cell, smallest, xrd.Interval{High: 60}) // λ = d at 60°
	if err != nil {
		return nil, err
	}
	var list []reflection
	for _, r := range all {
		if !p.leads(r.HKL) || p.extinct(r.HKL) {
			continue
		}
		unique := reflection{hkl: r.HKL, anisotropy: lattice.SpacingSlopes(p.Standard.Cell, p.modes, r.HKL), sSquared: numeric.Square(0.5 / r.D)}
		same := 0
		for _, o := range p.operations {
			hkl := turned(r.HKL, o)
			unique.images = append(unique.images, image{hkl, cmplx.Rect(1, 2*math.Pi*phaseShift(r.HKL, o))})
			if hkl == r.HKL || negated(hkl) == r.HKL {
				same++
			}
			for _, mate := range [][3]int{hkl, negated(hkl)} {
				if lattice.Plainer(mate, unique.hkl) {
					unique.hkl = mate
				}
			}
		}
		unique.multiplicity = float64(2 * len(p.operations) / same)
		list = append(list, unique)
	}
	return list, nil
}

// leads picks one reflection of each set.
func (p *phase) leads(hkl [3]int) bool {
	return !slices.ContainsFunc(p.operations, func(o symmetry.Operation) bool {
		mate := turned(hkl, o)
		opposite := negated(mate)
		return slices.Compare(mate[:], hkl[:]) > 0 || slices.Compare(opposite[:], hkl[:]) > 0
	})
}

func (p *phase) extinct(hkl [3]int) bool {
	return slices.ContainsFunc(p.Operations, func(o symmetry.Operation) bool {
		turns := phaseShift(hkl, o)
		return turned(hkl, o) == hkl && math.Abs(turns-math.Round(turns)) > 0.01
	})
}

func turned(hkl [3]int, o symmetry.Operation) (image [3]int) {
	for j := range image {
		image[j] = hkl[0]*o.Rotation[0][j] + hkl[1]*o.Rotation[1][j] + hkl[2]*o.Rotation[2][j]
	}
	return image
}

func phaseShift(hkl [3]int, o symmetry.Operation) float64 {
	return crystal.Cart(asFrac(hkl)).Dot(crystal.Cart(o.Translation))
}

func asFrac(hkl [3]int) crystal.Frac {
	return crystal.Frac{float64(hkl[0]), float64(hkl[1]), float64(hkl[2])}
}

func negated(hkl [3]int) [3]int { return [3]int{-hkl[0], -hkl[1], -hkl[2]} }
