package xrd

import (
	"math/rand/v2"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

func silicon() crystal.Structure {
	s := crystal.Structure{Cell: crystal.Cell{{5.431, 0, 0}, {0, 5.431, 0}, {0, 0, 5.431}}}
	for _, f := range []crystal.Frac{{0, 0, 0}, {0, 0.5, 0.5}, {0.5, 0, 0.5}, {0.5, 0.5, 0}} {
		s.Positions = append(s.Positions, f, crystal.Frac{f[0] + 0.25, f[1] + 0.25, f[2] + 0.25})
	}
	s.Elements = slices.Repeat([]crystal.Element{14}, 8)
	return s
}

// randomStructure has a triclinic cell, often strongly skewed, in any orientation and of either hand.
func randomStructure(rng *rand.Rand) (s crystal.Structure) {
	for s.Cell.Volume() < 80 || s.Cell.Volume() > 500 {
		for i := range 9 {
			s.Cell[i/3][i%3] = 5 * rng.NormFloat64()
		}
	}
	for range 3 + rng.IntN(12) {
		s.Elements = append(s.Elements, []crystal.Element{1, 8, 26, 82}[rng.IntN(4)])
		s.Positions = append(s.Positions, crystal.Frac{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()})
	}
	return s
}

func randomCoordinates(rng *rand.Rand, atoms int) []float64 {
	x := make([]float64, 3*atoms)
	for i := range x {
		x[i] = 30*rng.Float64() - 10
	}
	return x
}
