package pawley

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/peakfit"
	"github.com/comlmp/comlmp/xrd"
)

// Distances in peak widths.
const (
	groupGap  = 0.5 // lines closer than this are not resolved
	groupSpan = 1.2 // chains of them are cut at their widest gap to stay within this
	mergeGap  = 1.0 // groups closer than this join if the fit cannot share their intensity out
	mergeSpan = 2.5
	strayZone = 0.8 // around a stray peak, weak groups are not trusted
)

const (
	significance = 3.0   // standard uncertainties that make a group observed
	windowMargin = 0.002 // degrees, for rounding
)

// A Group is a run of clusters that becomes one window.
type Group struct {
	peakfit.Run
	xrd.Window
}

func (p *Fit) group(r peakfit.Run, errors peakfit.Uncertainty) Group {
	g := Group{Run: r}
	g.Low, g.High = p.lines[p.clusters[r.First].First].TwoTheta, p.lines[p.clusters[r.End-1].End-1].TwoTheta
	for _, c := range p.Components[r.First:r.End] {
		g.Intensity += c.Area
	}
	g.Sigma = errors.Total(r)
	g.InNoise = g.Intensity < significance*g.Sigma
	// Clipping takes intensity from the tails too. It adds none, so it casts no doubt on what was seen.
	g.Sigma = math.Hypot(g.Sigma, 5*p.Shape.Width(g.Low)*p.Clipping)
	return g
}

// Groups returns every line of the fit in one group, rising.
func (p *Fit) Groups(errors peakfit.Uncertainty) (groups []Group) {
	extents := make([]xrd.Interval, len(p.clusters))
	for k, c := range p.clusters {
		extents[k] = xrd.Interval{Low: p.lines[c.First].TwoTheta, High: p.lines[c.End-1].TwoTheta}
	}
	for _, r := range p.cluster(extents, groupGap, groupSpan) {
		next := p.group(r, errors)
		if last := len(groups) - 1; last >= 0 {
			if both, ok := p.merge(groups[last], next, errors); ok {
				groups[last] = both
				continue
			}
		}
		groups = append(groups, next)
	}
	addMargins(groups)
	return groups
}

// merge joins neighbours whose sum is clearly observed while one of them, which may hold much of
// it, is not. Left apart, a strong reflection could be reported as lost in the noise.
func (p *Fit) merge(a, b Group, errors peakfit.Uncertainty) (both Group, ok bool) {
	width := p.Shape.Width(b.Low)
	inDoubt := func(g Group) bool { return g.InNoise && g.Intensity+2*g.Sigma > 0.3*(a.Intensity+b.Intensity) }
	if b.Low-a.High > mergeGap*width || b.High-a.Low > mergeSpan*width || !inDoubt(a) && !inDoubt(b) {
		return both, false
	}
	both = p.group(peakfit.Run{First: a.First, End: b.End}, errors)
	return both, !both.InNoise && both.Sigma < 0.8*math.Hypot(a.Sigma, b.Sigma)
}

// addMargins widens the groups without letting them touch, and rounds their figures.
func addMargins(groups []Group) {
	tight := slices.Clone(groups)
	for k := range groups {
		margin := windowMargin
		if k > 0 {
			margin = min(margin, (tight[k].Low-tight[k-1].High)/3)
		}
		if k+1 < len(tight) {
			margin = min(margin, (tight[k+1].Low-tight[k].High)/3)
		}
		g := &groups[k]
		if g.Interval = numeric.Widened(g.Interval, margin); margin > 2e-4 {
			g.Interval = roundedInterval(g.Interval)
		}
		g.Intensity, g.Sigma = numeric.Rounded(g.Intensity, 4), numeric.Rounded(g.Sigma, 3)
	}
}

func roundedInterval(i xrd.Interval) xrd.Interval {
	return xrd.Interval{Low: scalar.Round(i.Low, 4), High: scalar.Round(i.High, 4)}
}

// A blot is a stretch of ideal angles in which groups weaker than some intensity cannot be measured.
type blot struct {
	xrd.Interval
	intensity float64
}

func (p *Fit) blots(omitted []xrd.Interval) (blots []blot) {
	for _, o := range omitted {
		ideal := xrd.Interval{Low: p.Ideal(o.Low), High: p.Ideal(o.High)}
		blots = append(blots, blot{roundedInterval(numeric.Widened(ideal, p.Shape.Width(o.Low)/2)), math.Inf(1)})
	}
	for _, c := range p.strays() {
		form, ideal := p.Form(&c), p.Ideal(c.Centre)
		blots = append(blots, blot{roundedInterval(numeric.Widened(xrd.Interval{Low: ideal, High: ideal}, strayZone*form.Width())), 5 * c.Area})
	}
	return blots
}

// Observation puts each group within the limits into a window or an excluded interval.
func (p *Fit) Observation(groups []Group, limits xrd.Interval, omitted []xrd.Interval) xrd.Observation {
	o := xrd.Observation{Wavelength: p.Wavelength, Range: roundedInterval(limits), HasIntensities: true}
	blots := p.blots(omitted)
	for _, b := range blots {
		o.Excluded = append(o.Excluded, b.Interval)
	}
	for _, g := range groups {
		switch {
		case g.Low < o.Range.Low:
			o.Range.Low = max(o.Range.Low, g.High)
		case g.High > o.Range.High:
			o.Range.High = min(o.Range.High, g.Low)
		case slices.ContainsFunc(blots, func(b blot) bool { return numeric.Overlap(b.Interval, g.Interval) && g.Intensity < b.intensity }):
			o.Excluded = append(o.Excluded, g.Interval)
		default:
			o.Windows = append(o.Windows, g.Window)
		}
	}
	o.Excluded = numeric.Without(numeric.Without(numeric.Merged(o.Excluded), xrd.Interval{Low: -360, High: o.Range.Low}), xrd.Interval{Low: o.Range.High, High: 360})
	for _, w := range o.Windows {
		o.Excluded = numeric.Without(o.Excluded, w.Interval)
	}
	return o
}
