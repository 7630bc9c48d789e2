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
func (m *Model) backgroundColumns() []leastsquares.Column {
	b, t := m.Background, m.Trace
	columns := make([]leastsquares.Column, len(b.Coefficients))
	if len(columns) == 0 {
		return nil
	}
	for k := range columns {
		i := t.Nearest(b.Knot(k))
		columns[k].Mean = t.Baseline[i]
		columns[k].Sigma = 3*math.Sqrt(t.Variance[i]) + 0.2*math.Abs(t.Baseline[i])
	}
	longest := 2 * profile.SplineOrder * len(t.X) / len(columns) // enough for most
	for i, at := range m.basis {
		for k, w := range at.Weights {
			c := &columns[at.First+k]
			if c.Values == nil {
				c.Start, c.Values = i, make([]float64, 0, longest)
			}
			c.Values = append(c.Values, w*t.Weight[i])
		}
	}
	return columns
}
