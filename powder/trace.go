package powder

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// A trace is the part of a scan that is fitted.
type trace struct {
	x, y   []float64
	stated []float64 // the variances that the file gives, or nil
	step   float64
	binned int     // points of the scan in one point
	width  float64 // of the strongest peaks, roughly
	// smoothing is the hidden noise of the points as measured. Binning can only lower it, but makes peaks look like it.
	smoothing float64
	clipping  float64 // the height that a peak may have lost where negative values were set to zero

	baseline []float64 // a first guess of the background
	variance []float64 // of the noise
	weight   []float64 // 1/σ, where σ also allows for an imperfect peak shape
}

const (
	minPoints = 30
	// pointsPerWidth is all that a fit needs; finer scans are averaged.
	pointsPerWidth = 7
)

func newTrace(scan pattern.Scan, span xrd.Interval, exclude []xrd.Interval) (*trace, error) {
	if err := checkScan(scan); err != nil {
		return nil, err
	}
	t := &trace{binned: 1}
	hasSigma := len(scan.Sigma) == len(scan.Counts) && median(scan.Sigma) > 0
	first, end := unmasked(scan.Counts)
	for i, x := range scan.TwoTheta {
		if i < first || i >= end || x <= 0 || x >= 180 || !span.Contains(x) || anyContains(exclude, x) {
			continue
		}
		t.x, t.y = append(t.x, x), append(t.y, scan.Counts[i])
		if hasSigma {
			t.stated = append(t.stated, square(scan.Sigma[i]))
		}
	}
	if len(t.x) < minPoints {
		return nil, fault.Input("the scan has %d usable points between %.4g° and %.4g°, and %d are needed; "+
			"check the range, the excluded regions and the wavelength", len(t.x), span.Low, span.High, minPoints)
	}
	steps := make([]float64, len(t.x)-1)
	for i := range steps {
		steps[i] = t.x[i+1] - t.x[i]
	}
	t.step = median(steps)
	return t, nil
}

func checkScan(scan pattern.Scan) error {
	if len(scan.Counts) != len(scan.TwoTheta) {
		return fault.Input("the scan has %d angles but %d counts", len(scan.TwoTheta), len(scan.Counts))
	}
	for i, x := range scan.TwoTheta {
		if !(math.Abs(scan.Counts[i]) < 1e100) || i > 0 && !(x > scan.TwoTheta[i-1]) {
			return fault.Input("point %d of the scan (%g, %g) is unusable; angles must rise and counts be finite", i+1, x, scan.Counts[i])
		}
	}
	return nil
}

// prepare readies a trace of known peak width for fitting.
func (t *trace) prepare(o Options) {
	t.despike()
	variance := t.noiseVariance(t.y, smoothed(t.y, 2))
	t.smoothing = hiddenNoise(t.y, variance, t.points(t.width/2))
	t.clipping = clippedHeight(t.y, math.Sqrt(median(variance)))
	t.bin()
	t.findBaseline()
	t.weigh(t.y, o)
}

// unmasked returns the range of points without the zeros that a beam stop or the edge of an area
// detector leaves at the ends. Zeros elsewhere mean that they are data.
func unmasked(counts []float64) (first, end int) {
	first, end = 0, len(counts)
	for first < end && counts[first] == 0 {
		first++
	}
	for first < end && counts[end-1] == 0 {
		end--
	}
	if first == end || slices.Contains(counts[first:end], 0) {
		return 0, len(counts)
	}
	return first, end
}

func (t *trace) span() xrd.Interval { return xrd.Interval{Low: t.x[0], High: t.x[len(t.x)-1]} }

func (t *trace) nearest(x float64) int { return min(sort.SearchFloat64s(t.x, x-t.step/2), len(t.x)-1) }

// points converts an angle to a number of steps.
func (t *trace) points(angle float64) int { return int(angle/t.step + 0.5) }

// indexRange returns the half-open range of the rising x that lie in the interval.
func indexRange(x []float64, i xrd.Interval) (low, high int) {
	return sort.SearchFloat64s(x, i.Low), sort.SearchFloat64s(x, i.High)
}

// gaps returns the stretches without points that are wide enough to hide a peak.
func (t *trace) gaps() (gaps []xrd.Interval) {
	for i := 1; i < len(t.x); i++ {
		if t.x[i]-t.x[i-1] > max(4*t.step, t.width) {
			gaps = append(gaps, xrd.Interval{Low: t.x[i-1], High: t.x[i]})
		}
	}
	return gaps
}

// bin averages neighbouring points, never across a gap.
func (t *trace) bin() {
	size := min(int(t.width/t.step/pointsPerWidth), len(t.x)/(4*minPoints))
	if size < 2 {
		return
	}
	var x, y, stated []float64
	for low, high := 0, 0; low < len(t.x); low = high {
		for high < min(low+size, len(t.x)) && t.x[high]-t.x[low] < 2*float64(size)*t.step {
			high++
		}
		x, y = append(x, stat.Mean(t.x[low:high], nil)), append(y, stat.Mean(t.y[low:high], nil))
		if t.stated != nil {
			stated = append(stated, stat.Mean(t.stated[low:high], nil)/float64(high-low))
		}
	}
	t.x, t.y, t.stated, t.step, t.binned = x, y, stated, t.step*float64(size), size
}

// findBaseline rolls a bar, too long to enter a peak, along the underside of the trace.
func (t *trace) findBaseline() {
	radius := t.points(6 * t.width)
	floor := running(smoothed(t.y, t.points(t.width)), radius, slices.Min)
	t.baseline = smoothed(running(floor, radius, slices.Max), radius/4)
}

// shapeError is the share of a peak's height by which the shape is expected to miss a point.
// Weights that ignore it let the strongest line dictate the fit.
const shapeError = 0.03

// weigh estimates the noise from the scatter, which is the trace itself or its residual.
func (t *trace) weigh(scatter []float64, o Options) {
	level := smoothed(t.y, max(1, t.points(t.width/2)))
	t.variance = t.noiseVariance(scatter, level)
	factor := square(min(t.smoothing, hiddenNoise(scatter, t.variance, t.points(t.width/2))))
	if o.Noise > 0 {
		factor = square(o.Noise) / float64(t.binned) / median(t.variance)
	}
	floats.Scale(factor, t.variance)
	t.weight = make([]float64, len(t.x))
	for i := range t.weight {
		t.weight[i] = 1 / math.Sqrt(t.variance[i]+square(shapeError*max(0, level[i]-t.baseline[i])))
	}
}
