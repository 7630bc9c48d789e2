package numeric

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQuantileAgreesWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		values := make([]float64, 1+random.IntN(80))
		for i := range values {
			values[i] = float64(random.IntN(20))
		}
		p, before := random.Float64(), slices.Clone(values)
		want := slices.Sorted(slices.Values(values))[int(p*float64(len(values)-1)+0.5)]
		if got := Quantile(values, p); got != want || !slices.Equal(values, before) {
			t.Fatalf("quantile %g of %v is %g, want %g", p, before, got, want)
		}
	}
}
