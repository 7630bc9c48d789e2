package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

const (
	// defaultWindow is the paper's half width, in degrees 2θ.
	defaultWindow = 0.1
	// rangeMargin is how far beyond the outer windows a list without a range is taken to be complete.
	rangeMargin = 0.2
)

// observePeaks puts a window around each peak of the job's list.
func (j Job) observePeaks(wavelength float64) (xrd.Observation, error) {
	peaks := slices.DeleteFunc(slices.Clone(j.Peaks.Peaks), func(p pattern.Peak) bool {
		return slices.ContainsFunc(j.Exclude, func(i xrd.Interval) bool { return i.Contains(p.TwoTheta) })
	})
	if len(peaks) == 0 {
		return xrd.Observation{}, fault.Input("every peak is excluded; narrow --exclude")
	}
	slices.SortFunc(peaks, func(a, b pattern.Peak) int { return cmp.Compare(a.TwoTheta, b.TwoTheta) })
	half := cmp.Or(j.Window, defaultWindow)
	span := xrd.Interval{
		Low:  max(peaks[0].TwoTheta-half-rangeMargin, 0),
		High: min(peaks[len(peaks)-1].TwoTheta+half+rangeMargin, 180),
	}
	o := xrd.Observation{Wavelength: wavelength, Range: cmp.Or(j.Range, span), Excluded: j.Exclude}
	for _, p := range peaks {
		if !o.Range.Contains(p.TwoTheta) {
			return o, fault.Input("the peak at %g° lies outside the range %g–%g°; widen --range or leave the peak out",
				p.TwoTheta, o.Range.Low, o.Range.High)
		}
		if j.PositionsOnly {
			p.Intensity = 0
		}
		o.HasIntensities = o.HasIntensities || p.Intensity > 0
		o.Windows = addWindow(o.Windows, p, half)
	}
	return o, checkIndexed(peaks, half, j.Cell, o)
}

// addWindow widens the last window if the peak's would overlap it.
func addWindow(windows []xrd.Window, p pattern.Peak, half float64) []xrd.Window {
	if len(windows) == 0 || windows[len(windows)-1].High < p.TwoTheta-half {
		windows = append(windows, xrd.Window{Interval: xrd.Interval{Low: p.TwoTheta - half}})
	}
	last := &windows[len(windows)-1]
	last.High = p.TwoTheta + half
	last.Intensity += p.Intensity
	return windows
}

// checkIndexed refuses a peak that no reflection of the cell can account for.
func checkIndexed(peaks []pattern.Peak, half float64, cell crystal.Cell, o xrd.Observation) error {
	reflections, err := xrd.Reflections(cell, o.Wavelength, o.Range)
	if err != nil {
		return err
	}
	for _, p := range peaks {
		offset := func(r xrd.Reflection) float64 { return math.Abs(r.TwoTheta - p.TwoTheta) }
		nearby := ""
		if len(reflections) > 0 {
			nearest := slices.MinFunc(reflections, func(a, b xrd.Reflection) int { return cmp.Compare(offset(a), offset(b)) })
			if offset(nearest) <= half {
				continue
			}
			nearby = fmt.Sprintf(" (the nearest is at %.3f°)", nearest.TwoTheta)
		}
		return fault.Input("the peak at %g° lies on no reflection of the cell at %g Å%s; "+
			"check --cell and --wavelength, widen --window, or leave out an impurity's peak", p.TwoTheta, o.Wavelength, nearby)
	}
	return nil
}
