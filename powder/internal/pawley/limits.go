package pawley

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/peakfit"
	"github.com/comlmp/comlmp/xrd"
)

const (
	// resolution is the smallest spacing used by default, in Å: enough to tell atoms apart.
	resolution = 1.2
	// MaxPairs bounds the Friedel pairs, since each costs time at every step of a search.
	MaxPairs = 1500
	// Beyond crowding lines per peak width, groups are slices of a continuum. They are used down to
	// leastResolution regardless.
	crowding        = 12
	leastResolution = 1.8
	// With symmetry few of the lines differ, and these bounds take the place of MaxPairs and leastResolution.
	finePairs, fineResolution = 4000, 1.4
)

func bounds(o peakfit.Options) (pairs, crowdedSpacing float64) {
	if o.Fine {
		return finePairs, fineResolution
	}
	return MaxPairs, leastResolution
}

// defaultLimit returns the highest angle worth using for a cell.
func defaultLimit(cell crystal.Cell, wavelength float64, o peakfit.Options) float64 {
	pairs, _ := bounds(o)
	d := max(resolution, math.Cbrt(2*math.Pi*cell.Volume()/(3*pairs)))
	return min(150, numeric.BraggAngle(wavelength, d))
}

// FittedSpan returns the part of the scan to fit. By default it starts well below the first
// reflection, where a peak betrays a cell that is too small, but clear of the direct beam.
func FittedSpan(cell crystal.Cell, wavelength float64, o peakfit.Options) xrd.Interval {
	if o.HasRange() {
		return o.Range
	}
	return xrd.Interval{Low: numeric.BraggAngle(wavelength, max(20, 2.2*cell.Reduced()[2].Norm())), High: 1.05 * defaultLimit(cell, wavelength, o)}
}

// Limits returns the ideal angles between which the groups are used.
func (p *Fit) Limits(groups []Group) xrd.Interval {
	span := p.Span()
	limits := xrd.Interval{
		Low:  max(0, p.Ideal(span.Low+p.Shape.Width(span.Low)/2)),
		High: min(179, p.Ideal(span.High-p.Shape.Width(span.High)/2)),
	}
	if p.Options.HasRange() {
		return limits
	}
	limits.High = min(limits.High, defaultLimit(p.Cell, p.Wavelength, p.Options), p.crowdedFrom())
	for _, g := range slices.Backward(groups) {
		if !g.InNoise && g.High < limits.High { // the signal ends here
			limits.High = min(limits.High, 1.15*g.High)
			break
		}
	}
	return limits
}

// crowdedFrom returns the angle from which the lines are too dense to be of use.
func (p *Fit) crowdedFrom() float64 {
	const widths = 4 // to average over
	_, spacing := bounds(p.Options)
	for k, l := range p.lines[:max(0, len(p.lines)-widths*crowding)] {
		if l.D < spacing && p.lines[k+widths*crowding].TwoTheta-l.TwoTheta < widths*p.Shape.Width(l.TwoTheta) {
			return l.TwoTheta
		}
	}
	return 180
}
