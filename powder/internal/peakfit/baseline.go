package peakfit

import (
	"math"

	"github.com/comlmp/comlmp/powder/internal/leastsquares"
	"github.com/comlmp/comlmp/powder/internal/profile"
	"github.com/comlmp/comlmp/powder/internal/trace"
)

const (
	// The default number of spline segments follows an amorphous hump, but must not follow a peak.
	defaultSegments  = 16
	widthsPerSegment = 20
	maxSegments      = 300
)

// newBackground starts from the trace's baseline.
func newBackground(t *trace.Trace, o Options) profile.Background {
	b := profile.Background{Span: t.Span()}
	if o.NoBackground {
		return b
	}
	length := b.Span.High - b.Span.Low
	segments := min(defaultSegments, length/(widthsPerSegment*t.Width))
	segments = max(segments, min(defaultSegments/2, 2*length/(widthsPerSegment*t.Width))) // broad peaks still need a background
	if o.BackgroundSpacing > 0 {
		segments = min(maxSegments, length/o.BackgroundSpacing)
	}
	b.Coefficients = make([]float64, max(1, int(segments))+profile.SplineOrder-1)
	for k := range b.Coefficients {
		b.Coefficients[k] = t.Baseline[t.Nearest(b.Knot(k))]
	}
	return b
}

// backgroundColumns returns one column per coefficient. The baseline holds it where peaks or a gap hide the background.
func backgroundColumns(b profile.Background, t *trace.Trace) []leastsquares.Column {
	columns := make([]leastsquares.Column, len(b.Coefficients))
	if len(columns) == 0 {
		return nil
	}
	for k := range columns {
		i := t.Nearest(b.Knot(k))
		columns[k].Mean = t.Baseline[i]
		columns[k].Sigma = 3*math.Sqrt(t.Variance[i]) + 0.2*math.Abs(t.Baseline[i])
	}
	for i, x := range t.X {
		first, weights := b.Basis(x)
		for k, w := range weights {
			c := &columns[first+k]
			if c.Values == nil {
				c.Start = i
			}
			c.Values = append(c.Values, w*t.Weight[i])
		}
	}
	return columns
}
