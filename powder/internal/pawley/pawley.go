// Package pawley fits a whole scan with a free intensity for every line of a cell.
package pawley

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/powder/internal/cellmatch"
	"github.com/comlmp/comlmp/powder/internal/leastsquares"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/peakfit"
	"github.com/comlmp/comlmp/xrd"
)

// A Fit is a whole-pattern fit with a free intensity for every line of a cell. Its first
// components belong to the clusters, in order; the rest are stray peaks.
type Fit struct {
	*peakfit.Model
	cellmatch.Geometry
	lines    []cellmatch.Line
	clusters []peakfit.Run // of lines
}

// clusterSpan is the distance, in widths, below which lines are fitted as one.
const clusterSpan = 0.15

// newPawley takes shape and background from an earlier model, and keeps as strays the peaks that lie on no line.
func newPawley(earlier *peakfit.Model, g cellmatch.Geometry, peaks []peakfit.Peak) (*Fit, error) {
	p := &Fit{Model: earlier.Clone(), Geometry: g}
	span := p.Span()
	var err error
	p.lines, err = g.Lines(xrd.Interval{
		Low: g.Ideal(span.Low - p.Shape.Width(span.Low)), High: g.Ideal(span.High + 2*p.Shape.Width(span.High)),
	})
	if err != nil {
		return nil, err
	}
	extents := make([]xrd.Interval, len(p.lines))
	for k, l := range p.lines {
		extents[k] = xrd.Interval{Low: l.TwoTheta, High: l.TwoTheta}
	}
	p.clusters = p.cluster(extents, clusterSpan, clusterSpan)
	p.Components, p.Lattice, p.LatticePrior = nil, nil, nil
	for _, c := range p.clusters {
		centre := (p.lines[c.First].TwoTheta + p.lines[c.End-1].TwoTheta) / 2
		p.Components = append(p.Components, peakfit.Component{Centre: g.Observed(centre), Drift: []float64{}})
	}
	for _, peak := range peaks {
		if p.lineOf(peak) == nil && !onFlank(peak, peaks) {
			broadening := math.Log(peak.Width / p.Shape.Width(peak.TwoTheta))
			p.Components = append(p.Components, peakfit.Component{Centre: peak.TwoTheta, Area: peak.Intensity, Broadening: broadening})
		}
	}
	p.FitAreas()
	return p, nil
}

// cluster joins rising intervals across gaps narrower than maxGap, the narrowest first, as long as
// a run stays within maxSpan. Both are in peak widths.
func (p *Fit) cluster(extents []xrd.Interval, maxGap, maxSpan float64) (runs []peakfit.Run) {
	var gaps []int // by the interval that follows
	gap := func(k int) float64 { return (extents[k].Low - extents[k-1].High) / p.Shape.Width(extents[k].Low) }
	otherEnd := make([]int, len(extents)) // holds for the two ends of each run
	for k := range extents {
		if otherEnd[k] = k; k > 0 && gap(k) < maxGap {
			gaps = append(gaps, k)
		}
	}
	slices.SortStableFunc(gaps, func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
	for _, k := range gaps {
		first, last := otherEnd[k-1], otherEnd[k]
		if extents[last].High-extents[first].Low <= maxSpan*p.Shape.Width(extents[k].Low) {
			otherEnd[first], otherEnd[last] = last, first
		}
	}
	for first := 0; first < len(extents); first = otherEnd[first] + 1 {
		runs = append(runs, peakfit.Run{First: first, End: otherEnd[first] + 1})
	}
	return runs
}

// lineOf returns the nearest line that can account for a peak, or nil.
func (p *Fit) lineOf(peak peakfit.Peak) *cellmatch.Line {
	ideal := p.Ideal(peak.TwoTheta)
	low, high := cellmatch.LinesNear(p.lines, numeric.Widened(xrd.Interval{Low: ideal, High: ideal}, 4*peakfit.PositionSigma(peak)))
	if low == high {
		return nil
	}
	nearest := slices.MinFunc(p.lines[low:high], func(a, b cellmatch.Line) int {
		return cmp.Compare(math.Abs(a.TwoTheta-ideal), math.Abs(b.TwoTheta-ideal))
	})
	return &nearest
}

// onFlank reports whether a peak is more likely the shoulder of a much stronger one than an impurity.
func onFlank(peak peakfit.Peak, peaks []peakfit.Peak) bool {
	return slices.ContainsFunc(peaks, func(other peakfit.Peak) bool {
		return other.Intensity > 8*peak.Intensity && math.Abs(other.TwoTheta-peak.TwoTheta) < 1.5*other.Width
	})
}

// refineGeometry lets the whole pattern correct the cell and the shifts.
func (p *Fit) refineGeometry(priors []leastsquares.Prior) {
	p.LatticePrior, p.Lattice = priors, make([]float64, len(priors))
	for k, c := range p.clusters {
		drift := make([]float64, len(priors))
		for _, l := range p.lines[c.First:c.End] {
			floats.AddScaled(drift, 1/float64(c.End-c.First), l.Drift())
		}
		p.Components[k].Drift = drift
	}
	p.Refine(8)
}

// parsimony is the cost with a charge for each peak in use, since enough peaks fit anything.
func (p *Fit) parsimony() float64 {
	const perLine, perStray = 2, 15
	cost := p.Cost() + perStray*float64(len(p.strays()))
	for _, c := range p.Components[:len(p.clusters)] {
		if c.Area > 0 {
			cost += perLine
		}
	}
	return cost
}

// extract fits the intensities, with only those strays that the lines cannot stand in for.
func (p *Fit) extract() {
	p.Refine(4)
	before := len(p.Components)
	if p.Prune(); len(p.Components) < before {
		p.Refine(2)
	}
}

func (p *Fit) strays() []peakfit.Component { return p.Components[len(p.clusters):] }

// Indexed returns the peaks that lie on a line, with its indices, and the strays.
func (p *Fit) Indexed(peaks []peakfit.Peak, errors peakfit.Uncertainty) (list []peakfit.Peak) {
	for _, peak := range peaks {
		if l := p.lineOf(peak); l != nil {
			peak.HKL = &l.HKL
			list = append(list, peak)
		}
	}
	for k := len(p.clusters); k < len(p.Components); k++ {
		list = append(list, p.Peak(&p.Components[k], errors.Statistical(peakfit.Run{First: k, End: k + 1})))
	}
	slices.SortStableFunc(list, peakfit.ByAngle)
	return list
}

// FitWholePattern refines each match against the whole pattern, which tells them apart where peaks
// blend, and then extracts the intensities of the best one's final lines.
func FitWholePattern(free *peakfit.Model, matches []cellmatch.Match, peaks []peakfit.Peak) (*Fit, error) {
	const decisive = 0.01 // the share of the cost by which a less likely match must win
	excess := numeric.Square(free.NoiseExcess())
	var best *Fit
	var bestScore float64
	for _, m := range matches {
		fit, err := newPawley(free, m.Geometry, peaks)
		if err != nil {
			return nil, err
		}
		fit.refineGeometry(m.Priors)
		cost := fit.parsimony() / excess
		if score := cost - 2*m.LogOdds; best == nil || score < bestScore-decisive*cost {
			best, bestScore = fit, score
		}
	}
	g, err := best.Changed(best.Lattice).Tidied(free.Options)
	if err != nil {
		return nil, err
	}
	fit, err := newPawley(best.Model, g, peaks)
	if err != nil {
		return nil, err
	}
	fit.extract()
	return fit, nil
}
