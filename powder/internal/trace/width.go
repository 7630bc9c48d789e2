package trace

import (
	"math"

	"github.com/comlmp/comlmp/powder/internal/numeric"
)

const (
	// MaxWidth is that of the broadest peak, in degrees; anything broader is background.
	MaxWidth = 3.0
	// clearPeak is the z-score that noise does not reach at any width or angle.
	clearPeak = 6.0
)

// RoughWidth returns the width of the strongest peaks, or 0 if none stands out. It tries ever wider
// top-hat filters, whose response stops growing once they cover a peak. The first such width wins,
// so that a tall amorphous hump does not. A strictness above 1 asks for clearer peaks.
func (t *Trace) RoughWidth(strictness float64) float64 {
	variance := t.NoiseVariance(t.Y, numeric.Smoothed(t.Y, 2))
	y := numeric.Running(t.Y, 1, numeric.Median) // without spikes
	best, bestRadius := 0.0, 0
	for radius := 1; radius <= max(1, t.Points(MaxWidth/2)) && 8*radius < len(y); radius += 1 + radius/4 {
		heights, scores := topHat(y, variance, radius)
		least, response := clearPeak*strictness*hiddenNoise(y, variance, radius), 0.0
		for i, score := range scores {
			if score > least {
				response = max(response, heights[i])
			}
		}
		if response > 1.04*best {
			best, bestRadius = response, radius
		} else if best > 0 && radius > 2*bestRadius {
			break
		}
	}
	if best == 0 {
		return 0
	}
	return max(1.5, 0.6*float64(2*bestRadius+1)) * t.Step
}

// topHat returns the height of each run of points above the runs beside it, and its z-score.
func topHat(y, variance []float64, radius int) (heights, scores []float64) {
	size := 2*radius + 1
	mean, noise := numeric.Smoothed(y, radius), numeric.Smoothed(variance, radius)
	heights, scores = make([]float64, len(y)), make([]float64, len(y))
	for i := size; i < len(y)-size; i++ {
		heights[i] = mean[i] - (mean[i-size]+mean[i+size])/2
		scores[i] = heights[i] / math.Sqrt((noise[i]+(noise[i-size]+noise[i+size])/4)/float64(size))
		if mean[i] < max(mean[i-size], mean[i+size]) { // the shoulder of a step is no peak
			heights[i] = 0
		}
	}
	return heights, scores
}
