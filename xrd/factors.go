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

// RandomIntensity returns Σf², the mean |F|² of a formula's atoms at random positions, at s = sin θ / λ.
func RandomIntensity(f crystal.Formula, s float64) (sum float64) {
	for _, term := range f {
		form := FormFactor(term.Element, s)
		sum += float64(term.Count) * form * form
	}
	return sum
}

// Damping returns the factor on a reflection's intensity of the displacement parameter b, in Å².
func (r Reflection) Damping(b float64) float64 { return math.Exp(-b / (2 * r.D * r.D)) }

// LorentzPolarization returns (1 + cos² 2θ) / (sin² θ cos θ), the angular factor of a powder line
// measured with unpolarized radiation and no monochromator.
func LorentzPolarization(twoTheta float64) float64 {
	sin, cos := math.Sincos(twoTheta / 2 * degree)
	cos2 := 1 - 2*sin*sin
	return (1 + cos2*cos2) / (sin * sin * cos)
}
