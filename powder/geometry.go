package powder

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd"
)

// A geometry decides where reflections appear. Its parameters are changes: of the zero shift, of
// the displacement, and then the amount of each strain mode.
type geometry struct {
	Shift
	cell       crystal.Cell
	wavelength float64
	modes      []*mat.Dense
}

const (
	shiftParameters = 2
	maxParameters   = shiftParameters + 6
)

func newGeometry(cell crystal.Cell, wavelength float64, o Options) geometry {
	g := geometry{cell: cell, wavelength: wavelength}
	if !o.FixedCell {
		g.modes = strainModes(cell)
	}
	if o.Zero != nil {
		g.Zero = *o.Zero
	}
	if o.Displacement != nil {
		g.Displacement = *o.Displacement
	}
	return g
}

func (g geometry) shifted(parameters []float64) Shift {
	return Shift{g.Zero + parameters[0], g.Displacement + parameters[1]}
}

func (g geometry) changed(parameters []float64) geometry {
	g.Shift, g.cell = g.shifted(parameters), strained(g.cell, g.modes, parameters[shiftParameters:])
	return g
}

// tidied rounds what is stored, which also makes right angles exact again.
func (g geometry) tidied(o Options) (geometry, error) {
	g.Zero, g.Displacement = scalar.Round(g.Zero, 5), scalar.Round(g.Displacement, 5)
	if o.FixedCell {
		return g, nil
	}
	p := g.cell.Parameters()
	for i, v := range p {
		p[i] = rounded(v, 8)
	}
	var err error
	g.cell, err = crystal.NewCell(p[0], p[1], p[2], p[3], p[4], p[5])
	return g, err
}

// priors restrains the parameters to a relative error of the cell and an error of the shifts in degrees.
func (g geometry) priors(strain, shift float64, o Options) []prior {
	unless := func(isFixed bool, sigma float64) prior {
		if isFixed {
			sigma = fixed
		}
		return prior{sigma: sigma}
	}
	priors := []prior{unless(o.Zero != nil, shift), unless(o.Displacement != nil, shift)}
	for range g.modes {
		priors = append(priors, prior{sigma: strain})
	}
	return priors
}

// A line stands for the reflections that stay at one angle under every allowed strain.
type line struct {
	xrd.Reflection
	slopes    []float64   // of ln d by the strain modes
	centrings centringSet // that leave one of its reflections
}

// lines returns the lines between two ideal angles, rising.
func (g geometry) lines(within xrd.Interval) ([]line, error) {
	reflections, err := xrd.Reflections(g.cell, g.wavelength, intersection(within, xrd.Interval{Low: 1e-3, High: 179}))
	if err != nil {
		return nil, err
	}
	var lines []line
	run := 0 // the first line at the present angle
	for _, r := range reflections {
		if run < len(lines) && r.TwoTheta-lines[run].TwoTheta > 1e-6 {
			run = len(lines)
		}
		slopes := spacingSlopes(g.cell, g.modes, r.HKL)
		twin := slices.IndexFunc(lines[run:], func(l line) bool { return floats.EqualApprox(l.slopes, slopes, 1e-3) })
		if twin < 0 {
			twin, lines = len(lines)-run, append(lines, line{Reflection: r, slopes: slopes})
		}
		l := &lines[run+twin]
		if l.centrings |= centringsAllowing(r.HKL); plainer(r.HKL, l.HKL) {
			l.HKL = r.HKL
		}
	}
	return lines, nil
}

// plainer prefers indices as tables print them: positive, and falling.
func plainer(a, b [3]int) bool {
	negatives := func(hkl [3]int) int { return min(hkl[0], 0) + min(hkl[1], 0) + min(hkl[2], 0) }
	if negatives(a) != negatives(b) {
		return negatives(a) > negatives(b)
	}
	return slices.Compare(a[:], b[:]) > 0
}

// drift returns the derivatives of a line's observed angle by the parameters.
func (l line) drift() []float64 {
	drift := []float64{1, math.Cos(theta(l.TwoTheta))}
	for _, slope := range l.slopes {
		drift = append(drift, -2*math.Tan(theta(l.TwoTheta))/degree*slope)
	}
	return drift
}

// linesNear returns the half-open range of the lines that lie in an interval of ideal angles.
func linesNear(lines []line, i xrd.Interval) (low, high int) {
	search := func(angle float64) int {
		k, _ := slices.BinarySearchFunc(lines, angle, func(l line, a float64) int {
			if l.TwoTheta < a {
				return -1
			}
			return 1
		})
		return k
	}
	return search(i.Low), search(i.High)
}
