// Package powder turns a measured scan and an approximate cell into an xrd.Observation.
//
// It fits free peaks to find the background, the noise and the peak shape, indexes them to correct
// the cell and the instrument's shifts, and then fits the whole pattern with a free intensity for
// every reflection. No space group is assumed. Angles are 2θ in degrees.
package powder

import (
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// Reduce reduces a scan whose Radiation is known. The cell may be off by about 1%, and the angles by
// about 0.2°. A cell that does not fit is no error as long as it explains one peak: it shows in
// Unexplained, Chance and Warnings.
func Reduce(scan pattern.Scan, cell crystal.Cell, o Options) (Reduction, error) {
	if err := o.validate(); err != nil {
		return Reduction{}, err
	}
	if !(cell.Volume() > 0) {
		return Reduction{}, fault.Input("the cell encloses no volume")
	}
	if !(scan.Radiation.Wavelength > 0) {
		return Reduction{}, fault.Input("the scan has no wavelength; give one, as in CuKa or 0.4137")
	}
	free, err := fitPeaks(scan, fittedSpan(cell, scan.Radiation.Wavelength, o), o)
	if err != nil {
		return Reduction{}, err
	}
	peaks := free.peaks()
	matches, chance, err := newGeometry(cell, free.radiation.Wavelength, o).index(peaks, o)
	if err != nil {
		return Reduction{}, err
	}
	fit, err := fitWholePattern(free, matches, peaks)
	if err != nil {
		return Reduction{}, err
	}
	r := fit.reduction(peaks, scan.Radiation)
	r.Chance = rounded(chance, 2)
	if !slices.ContainsFunc(r.Observation.Windows, func(w xrd.Window) bool { return !w.InNoise }) {
		return Reduction{}, fault.Input("the cell explains none of the %d peaks of the scan; check the cell and the wavelength", len(peaks))
	}
	r.Warnings = append(r.Warnings, r.doubts(cell)...)
	return r, nil
}

// fitWholePattern refines each match against the whole pattern, which tells them apart where peaks
// blend, and then extracts the intensities of the best one's final lines.
func fitWholePattern(free *model, matches []match, peaks []Peak) (*pawley, error) {
	const decisive = 0.01 // the share of the cost by which a less likely match must win
	excess := square(free.noiseExcess())
	var best *pawley
	var bestScore float64
	for _, m := range matches {
		fit, err := newPawley(free, m.geometry, peaks)
		if err != nil {
			return nil, err
		}
		fit.refineGeometry(m.priors)
		cost := fit.parsimony() / excess
		if score := cost - 2*m.logOdds; best == nil || score < bestScore-decisive*cost {
			best, bestScore = fit, score
		}
	}
	g, err := best.changed(best.lattice).tidied(free.options)
	if err != nil {
		return nil, err
	}
	fit, err := newPawley(best.model, g, peaks)
	if err != nil {
		return nil, err
	}
	fit.extract()
	return fit, nil
}
