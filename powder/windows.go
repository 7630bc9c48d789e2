package powder

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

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

// A group is a run of clusters that becomes one window.
type group struct {
	run
	xrd.Window
}

func (p *pawley) group(r run, errors uncertainty) group {
	g := group{run: r}
	g.Low, g.High = p.lines[p.clusters[r.first].first].TwoTheta, p.lines[p.clusters[r.end-1].end-1].TwoTheta
	for _, c := range p.components[r.first:r.end] {
		g.Intensity += c.area
	}
	g.Sigma = errors.total(r)
	g.InNoise = g.Intensity < significance*g.Sigma
	// Clipping takes intensity from the tails too. It adds none, so it casts no doubt on what was seen.
	g.Sigma = math.Hypot(g.Sigma, 5*p.shape.Width(g.Low)*p.clipping)
	return g
}

// groups returns every line of the fit in one group, rising.
func (p *pawley) groups(errors uncertainty) (groups []group) {
	extents := make([]xrd.Interval, len(p.clusters))
	for k, c := range p.clusters {
		extents[k] = xrd.Interval{Low: p.lines[c.first].TwoTheta, High: p.lines[c.end-1].TwoTheta}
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
func (p *pawley) merge(a, b group, errors uncertainty) (both group, ok bool) {
	width := p.shape.Width(b.Low)
	inDoubt := func(g group) bool { return g.InNoise && g.Intensity+2*g.Sigma > 0.3*(a.Intensity+b.Intensity) }
	if b.Low-a.High > mergeGap*width || b.High-a.Low > mergeSpan*width || !inDoubt(a) && !inDoubt(b) {
		return both, false
	}
	both = p.group(run{a.first, b.end}, errors)
	return both, !both.InNoise && both.Sigma < 0.8*math.Hypot(a.Sigma, b.Sigma)
}

// addMargins widens the groups without letting them touch, and rounds their figures.
func addMargins(groups []group) {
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
		if g.Interval = widened(g.Interval, margin); margin > 2e-4 {
			g.Interval = roundedInterval(g.Interval)
		}
		g.Intensity, g.Sigma = rounded(g.Intensity, 4), rounded(g.Sigma, 3)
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

func (p *pawley) blots(omitted []xrd.Interval) (blots []blot) {
	for _, o := range omitted {
		ideal := xrd.Interval{Low: p.Ideal(o.Low), High: p.Ideal(o.High)}
		blots = append(blots, blot{roundedInterval(widened(ideal, p.shape.Width(o.Low)/2)), math.Inf(1)})
	}
	for _, c := range p.strays() {
		form, ideal := p.form(&c), p.Ideal(c.centre)
		blots = append(blots, blot{roundedInterval(widened(xrd.Interval{Low: ideal, High: ideal}, strayZone*form.width())), 5 * c.area})
	}
	return blots
}

// observation puts each group within the limits into a window or an excluded interval.
func (p *pawley) observation(groups []group, limits xrd.Interval, omitted []xrd.Interval) xrd.Observation {
	o := xrd.Observation{Wavelength: p.wavelength, Range: roundedInterval(limits), HasIntensities: true}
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
		case slices.ContainsFunc(blots, func(b blot) bool { return overlap(b.Interval, g.Interval) && g.Intensity < b.intensity }):
			o.Excluded = append(o.Excluded, g.Interval)
		default:
			o.Windows = append(o.Windows, g.Window)
		}
	}
	o.Excluded = without(without(merged(o.Excluded), xrd.Interval{Low: -360, High: o.Range.Low}), xrd.Interval{Low: o.Range.High, High: 360})
	for _, w := range o.Windows {
		o.Excluded = without(o.Excluded, w.Interval)
	}
	return o
}
