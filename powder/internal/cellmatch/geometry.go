package cellmatch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/powder/internal/lattice"
	"github.com/comlmp/comlmp/powder/internal/leastsquares"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/peakfit"
	"github.com/comlmp/comlmp/powder/internal/profile"
	"github.com/comlmp/comlmp/xrd"
)

// A Geometry decides where reflections appear. Its parameters are changes: of the zero shift, of
// the displacement, and then the amount of each strain mode.
type Geometry struct {
	profile.Shift
	Cell       crystal.Cell
	Wavelength float64
	modes      []*mat.Dense
}

const (
	shiftParameters = 2
	maxParameters   = shiftParameters + 6
)

// NewGeometry starts from the cell as given, and from the shifts that the options fix.
func NewGeometry(cell crystal.Cell, wavelength float64, o peakfit.Options) Geometry {
	g := Geometry{Cell: cell, Wavelength: wavelength}
	if !o.FixedCell {
		g.modes = lattice.StrainModes(cell)
	}
	if o.Zero != nil {
		g.Zero = *o.Zero
	}
	if o.Displacement != nil {
		g.Displacement = *o.Displacement
	}
	return g
}

func (g Geometry) shifted(parameters []float64) profile.Shift {
	return profile.Shift{Zero: g.Zero + parameters[0], Displacement: g.Displacement + parameters[1]}
}

// Changed returns the geometry after these changes of its parameters.
func (g Geometry) Changed(parameters []float64) Geometry {
	g.Shift, g.Cell = g.shifted(parameters), lattice.Strained(g.Cell, g.modes, parameters[shiftParameters:])
	return g
}

// Tidied rounds what is stored, which also makes right angles exact again.
func (g Geometry) Tidied(o peakfit.Options) (Geometry, error) {
	g.Zero, g.Displacement = scalar.Round(g.Zero, 5), scalar.Round(g.Displacement, 5)
	if o.FixedCell {
		return g, nil
	}
	p := g.Cell.Parameters()
	for i, v := range p {
		p[i] = numeric.Rounded(v, 8)
	}
	var err error
	g.Cell, err = crystal.NewCell(p[0], p[1], p[2], p[3], p[4], p[5])
	return g, err
}

// priors restrains the parameters to a relative error of the cell and an error of the shifts in degrees.
func (g Geometry) priors(strain, shift float64, o peakfit.Options) []leastsquares.Prior {
	unless := func(isFixed bool, sigma float64) leastsquares.Prior {
		if isFixed {
			sigma = leastsquares.Fixed
		}
		return leastsquares.Prior{Sigma: sigma}
	}
	priors := []leastsquares.Prior{unless(o.Zero != nil, shift), unless(o.Displacement != nil, shift)}
	for range g.modes {
		priors = append(priors, leastsquares.Prior{Sigma: strain})
	}
	return priors
}

// A Line stands for the reflections that stay at one angle under every allowed strain.
type Line struct {
	xrd.Reflection
	slopes    []float64   // of ln d by the strain modes
	centrings centringSet // that leave one of its reflections
}

// Lines returns the lines between two ideal angles, rising.
func (g Geometry) Lines(within xrd.Interval) ([]Line, error) {
	reflections, err := xrd.Reflections(g.Cell, g.Wavelength, numeric.Intersection(within, xrd.Interval{Low: 1e-3, High: 179}))
	if err != nil {
		return nil, err
	}
	var lines []Line
	run := 0 // the first line at the present angle
	for _, r := range reflections {
		if run < len(lines) && r.TwoTheta-lines[run].TwoTheta > 1e-6 {
			run = len(lines)
		}
		slopes := lattice.SpacingSlopes(g.Cell, g.modes, r.HKL)
		twin := slices.IndexFunc(lines[run:], func(l Line) bool { return floats.EqualApprox(l.slopes, slopes, 1e-3) })
		if twin < 0 {
			twin, lines = len(lines)-run, append(lines, Line{Reflection: r, slopes: slopes})
		}
		l := &lines[run+twin]
		if l.centrings |= centringsAllowing(r.HKL); lattice.Plainer(r.HKL, l.HKL) {
			l.HKL = r.HKL
		}
	}
	return lines, nil
}

// Drift returns the derivatives of a line's observed angle by the parameters.
func (l Line) Drift() []float64 {
	drift := []float64{1, math.Cos(numeric.Theta(l.TwoTheta))}
	for _, slope := range l.slopes {
		drift = append(drift, -2*math.Tan(numeric.Theta(l.TwoTheta))/numeric.Degree*slope)
	}
	return drift
}

// LinesNear returns the half-open range of the lines that lie in an interval of ideal angles.
func LinesNear(lines []Line, i xrd.Interval) (low, high int) {
	search := func(angle float64) int {
		k, _ := slices.BinarySearchFunc(lines, angle, func(l Line, a float64) int {
			if l.TwoTheta < a {
				return -1
			}
			return 1
		})
		return k
	}
	return search(i.Low), search(i.High)
}
