package peakfit

import (
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// Options overrides what is otherwise found from the scan. The zero value overrides nothing.
// Angles are 2θ in degrees.
type Options struct {
	// Range is the part of the scan to use, and Exclude lists parts to leave out, as measured.
	Range   xrd.Interval
	Exclude []xrd.Interval
	pattern.FitOptions
	Fine bool
}

const defaultThreshold = 4.5

func (o Options) threshold() float64 {
	if o.Threshold > 0 {
		return o.Threshold
	}
	return defaultThreshold
}

// HasRange reports whether a range is set.
func (o Options) HasRange() bool { return o.Range != xrd.Interval{} }
