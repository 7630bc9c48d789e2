package powder

import (
	"math"

	"github.com/comlmp/comlmp/xrd"
)

// Background is a cubic B-spline with knots evenly spaced in √2θ, since backgrounds bend most at
// low angles. Without coefficients it is zero.
type Background struct {
	Span         xrd.Interval `json:"span"`
	Coefficients []float64    `json:"coefficients,omitempty"`
}

const (
	splineOrder = 4
	// The default number of spline segments follows an amorphous hump, but must not follow a peak.
	defaultSegments  = 16
	widthsPerSegment = 20
	maxSegments      = 300
)

// newBackground starts from the trace's baseline.
func newBackground(t *trace, o Options) Background {
	b := Background{Span: t.span()}
	if o.NoBackground {
		return b
	}
	length := b.Span.High - b.Span.Low
	segments := min(defaultSegments, length/(widthsPerSegment*t.width))
	segments = max(segments, min(defaultSegments/2, 2*length/(widthsPerSegment*t.width))) // broad peaks still need a background
	if o.BackgroundSpacing > 0 {
		segments = min(maxSegments, length/o.BackgroundSpacing)
	}
	b.Coefficients = make([]float64, max(1, int(segments))+splineOrder-1)
	for k := range b.Coefficients {
		b.Coefficients[k] = t.baseline[t.nearest(b.knot(k))]
	}
	return b
}

func (b Background) grid() (origin, step float64) {
	origin = math.Sqrt(b.Span.Low)
	return origin, (math.Sqrt(b.Span.High) - origin) / float64(len(b.Coefficients)-splineOrder+1)
}

// knot returns the angle at which coefficient k counts most.
func (b Background) knot(k int) float64 {
	origin, step := b.grid()
	return square(max(0, origin+step*float64(k-1)))
}

// basis returns the first coefficient that counts at an angle, and the weights from there on.
func (b Background) basis(twoTheta float64) (first int, weights [splineOrder]float64) {
	origin, step := b.grid()
	u := (math.Sqrt(clamp(twoTheta, b.Span.Low, b.Span.High)) - origin) / step
	first = min(int(u), len(b.Coefficients)-splineOrder)
	u -= float64(first)
	v := 1 - u
	return first, [splineOrder]float64{v * v * v / 6, 2.0/3 - u*u*(1-u/2), 2.0/3 - v*v*(1-v/2), u * u * u / 6}
}

// Curve returns the background at each angle.
func (b Background) Curve(twoTheta []float64) []float64 {
	y := make([]float64, len(twoTheta))
	if len(b.Coefficients) < splineOrder {
		return y
	}
	for i, x := range twoTheta {
		first, weights := b.basis(x)
		for k, w := range weights {
			y[i] += w * b.Coefficients[first+k]
		}
	}
	return y
}

// columns returns one column per coefficient. The baseline holds it where peaks or a gap hide the background.
func (b Background) columns(t *trace) []column {
	columns := make([]column, len(b.Coefficients))
	if len(columns) == 0 {
		return nil
	}
	for k := range columns {
		i := t.nearest(b.knot(k))
		columns[k].mean = t.baseline[i]
		columns[k].sigma = 3*math.Sqrt(t.variance[i]) + 0.2*math.Abs(t.baseline[i])
	}
	for i, x := range t.x {
		first, weights := b.basis(x)
		for k, w := range weights {
			c := &columns[first+k]
			if c.values == nil {
				c.start = i
			}
			c.values = append(c.values, w*t.weight[i])
		}
	}
	return columns
}
