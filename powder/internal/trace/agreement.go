package trace

import (
	"math"

	"github.com/comlmp/comlmp/powder/internal/numeric"
)

// Agreement returns the weighted and the plain profile R factor, over the points that have a weight.
func Agreement(observed, residual, weights []float64) (rwp, rp float64) {
	var misfit, total, weightedMisfit, weightedTotal float64
	for i, w := range weights {
		if w > 0 {
			misfit, total = misfit+math.Abs(residual[i]), total+math.Abs(observed[i])
			weightedMisfit, weightedTotal = weightedMisfit+w*numeric.Square(residual[i]), weightedTotal+w*numeric.Square(observed[i])
		}
	}
	if total == 0 {
		return 0, 0
	}
	return math.Sqrt(weightedMisfit / weightedTotal), misfit / total
}

// Rwp returns the weighted profile R factor of a residual.
func (t *Trace) Rwp(residual []float64) float64 {
	weights := make([]float64, len(t.X))
	for i, variance := range t.Variance {
		weights[i] = 1 / variance
	}
	rwp, _ := Agreement(t.Y, residual, weights)
	return rwp
}
