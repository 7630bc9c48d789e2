package xrd

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
)

const degree = math.Pi / 180

// FormFactor returns the scattering factor of a neutral atom at rest, in electrons, at
// s = sin θ / λ = 1/2d in 1/Å. It holds for s up to 2, and is NaN for an element beyond H to Cf.
func FormFactor(e crystal.Element, s float64) float64 {
	if e < 1 || int(e) >= len(formFactorTable) {
		return math.NaN()
	}
	g := &formFactorTable[e]
	f := g.c
	for i, a := range g.a {
		f += a * math.Exp(-g.b[i]*s*s)
	}
	return f
}

// LorentzPolarization returns (1 + cos² 2θ) / (sin² θ cos θ), the angular factor of a powder line
// measured with unpolarized radiation and no monochromator.
func LorentzPolarization(twoTheta float64) float64 {
	sin, cos := math.Sincos(twoTheta / 2 * degree)
	cos2 := 1 - 2*sin*sin
	return (1 + cos2*cos2) / (sin * sin * cos)
}
