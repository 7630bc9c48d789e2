package plot

import (
	"math"
	"strconv"

	gonum "gonum.org/v1/plot"
)

// RootScale spaces the y axis by the square root, which shows weak peaks beside strong ones.
func (p *Panel) RootScale() { p.Y.Scale, p.Y.Tick.Marker = rootScale{}, rootScale{} }

type rootScale struct{}

func signedRoot(v float64) float64 { return math.Copysign(math.Sqrt(math.Abs(v)), v) }

func (rootScale) Normalize(low, high, v float64) float64 {
	return (signedRoot(v) - signedRoot(low)) / (signedRoot(high) - signedRoot(low))
}

// Ticks are round numbers at about even distances.
func (rootScale) Ticks(low, high float64) (ticks []gonum.Tick) {
	const count = 6
	if low <= 0 {
		ticks = append(ticks, tick(0))
	}
	for k := 1; k <= count && high > 0; k++ {
		v := high * float64(k*k) / (count * count)
		unit := math.Pow(10, math.Floor(math.Log10(v)))
		if v = min(math.Round(v/unit), math.Floor(high/unit)) * unit; v >= low && (len(ticks) == 0 || v > ticks[len(ticks)-1].Value) {
			ticks = append(ticks, tick(v))
		}
	}
	return ticks
}

// evenTicks labels up to about count multiples of 1, 2 or 5 times a power of ten. gonum's own
// labels are too few to read an angle from.
type evenTicks struct{ count float64 }

func (e evenTicks) Ticks(low, high float64) (ticks []gonum.Tick) {
	least := (high - low) / e.count
	unit := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * unit
	for _, factor := range []float64{5, 2, 1} {
		if factor*unit >= least {
			step = factor * unit
		}
	}
	first := math.Ceil(low / step)
	for k := 0.0; k <= e.count && (first+k)*step <= high; k++ {
		ticks = append(ticks, tick((first+k)*step))
	}
	return ticks
}

func tick(v float64) gonum.Tick {
	return gonum.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 8, 64)}
}
