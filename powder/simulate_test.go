package powder

import (
	"math"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

func TestMarchDollaseFactors(t *testing.T) {
	sim := laboratory()
	plain := testenv.Must(sim.Lines(rutile()))
	sim.Texture, sim.TextureAxis = 0.5, [3]int{0, 0, 1}
	for k, l := range testenv.Must(sim.Lines(rutile())) {
		switch factor := l.Intensity / plain[k].Intensity; {
		case l.HKL[2] == 0:
			testenv.Near(t, "the factor of hk0", factor, math.Pow(0.5, 1.5), 1e-9)
		case l.HKL == [3]int{0, 0, 2}:
			testenv.Near(t, "the factor of 002", factor, 8, 1e-9)
		}
	}
}
