package powder

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/xrd"
)

// A pawley is a whole-pattern fit with a free intensity for every line of a cell. Its first
// components belong to the clusters, in order; the rest are stray peaks.
type pawley struct {
	*model
	geometry
	lines    []line
	clusters []run // of lines
}

// A run is a half-open range of indices.
type run struct{ first, end int }

// clusterSpan is the distance, in widths, below which lines are fitted as one.
const clusterSpan = 0.15

// newPawley takes shape and background from an earlier model, and keeps as strays the peaks that lie on no line.
func newPawley(earlier *model, g geometry, peaks []Peak) (*pawley, error) {
	p := &pawley{model: earlier.clone(), geometry: g}
	span := p.span()
	var err error
	p.lines, err = g.lines(xrd.Interval{
		Low: g.Ideal(span.Low - p.shape.Width(span.Low)), High: g.Ideal(span.High + 2*p.shape.Width(span.High)),
	})
	if err != nil {
		return nil, err
	}
	extents := make([]xrd.Interval, len(p.lines))
	for k, l := range p.lines {
		extents[k] = xrd.Interval{Low: l.TwoTheta, High: l.TwoTheta}
	}
	p.clusters = p.cluster(extents, clusterSpan, clusterSpan)
	p.components, p.lattice, p.latticePrior = nil, nil, nil
	for _, c := range p.clusters {
		centre := (p.lines[c.first].TwoTheta + p.lines[c.end-1].TwoTheta) / 2
		p.components = append(p.components, component{centre: g.Observed(centre), drift: []float64{}})
	}
	for _, peak := range peaks {
		if p.lineOf(peak) == nil && !onFlank(peak, peaks) {
			broadening := math.Log(peak.Width / p.shape.Width(peak.TwoTheta))
			p.components = append(p.components, component{centre: peak.TwoTheta, area: peak.Intensity, broadening: broadening})
		}
	}
	p.fitAreas()
	return p, nil
}

// cluster joins rising intervals across gaps narrower than maxGap, the narrowest first, as long as
// a run stays within maxSpan. Both are in peak widths.
func (m *model) cluster(extents []xrd.Interval, maxGap, maxSpan float64) (runs []run) {
	var gaps []int // by the interval that follows
	gap := func(k int) float64 { return (extents[k].Low - extents[k-1].High) / m.shape.Width(extents[k].Low) }
	otherEnd := make([]int, len(extents)) // holds for the two ends of each run
	for k := range extents {
		if otherEnd[k] = k; k > 0 && gap(k) < maxGap {
			gaps = append(gaps, k)
		}
	}
	slices.SortStableFunc(gaps, func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
	for _, k := range gaps {
		first, last := otherEnd[k-1], otherEnd[k]
		if extents[last].High-extents[first].Low <= maxSpan*m.shape.Width(extents[k].Low) {
			otherEnd[first], otherEnd[last] = last, first
		}
	}
	for first := 0; first < len(extents); first = otherEnd[first] + 1 {
		runs = append(runs, run{first, otherEnd[first] + 1})
	}
	return runs
}

// lineOf returns the nearest line that can account for a peak, or nil.
func (p *pawley) lineOf(peak Peak) *line {
	ideal := p.Ideal(peak.TwoTheta)
	low, high := linesNear(p.lines, widened(xrd.Interval{Low: ideal, High: ideal}, 4*positionSigma(peak)))
	if low == high {
		return nil
	}
	nearest := slices.MinFunc(p.lines[low:high], func(a, b line) int {
		return cmp.Compare(math.Abs(a.TwoTheta-ideal), math.Abs(b.TwoTheta-ideal))
	})
	return &nearest
}

// onFlank reports whether a peak is more likely the shoulder of a much stronger one than an impurity.
func onFlank(peak Peak, peaks []Peak) bool {
	return slices.ContainsFunc(peaks, func(other Peak) bool {
		return other.Intensity > 8*peak.Intensity && math.Abs(other.TwoTheta-peak.TwoTheta) < 1.5*other.Width
	})
}

// refineGeometry lets the whole pattern correct the cell and the shifts.
func (p *pawley) refineGeometry(priors []prior) {
	p.latticePrior, p.lattice = priors, make([]float64, len(priors))
	for k, c := range p.clusters {
		drift := make([]float64, len(priors))
		for _, l := range p.lines[c.first:c.end] {
			floats.AddScaled(drift, 1/float64(c.end-c.first), l.drift())
		}
		p.components[k].drift = drift
	}
	p.refine(8)
}

// parsimony is the cost with a charge for each peak in use, since enough peaks fit anything.
func (p *pawley) parsimony() float64 {
	const perLine, perStray = 2, 15
	cost := p.cost() + perStray*float64(len(p.strays()))
	for _, c := range p.components[:len(p.clusters)] {
		if c.area > 0 {
			cost += perLine
		}
	}
	return cost
}

// extract fits the intensities, with only those strays that the lines cannot stand in for.
func (p *pawley) extract() {
	p.refine(4)
	before := len(p.components)
	if p.prune(); len(p.components) < before {
		p.refine(2)
	}
}

func (p *pawley) strays() []component { return p.components[len(p.clusters):] }

// indexed returns the peaks that lie on a line, with its indices, and the strays.
func (p *pawley) indexed(peaks []Peak, errors uncertainty) (list []Peak) {
	for _, peak := range peaks {
		if l := p.lineOf(peak); l != nil {
			peak.HKL = &l.HKL
			list = append(list, peak)
		}
	}
	for k := len(p.clusters); k < len(p.components); k++ {
		list = append(list, p.peak(&p.components[k], errors.statistical(run{k, k + 1})))
	}
	slices.SortStableFunc(list, byAngle)
	return list
}
