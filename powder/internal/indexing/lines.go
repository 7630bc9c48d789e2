package indexing

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/xrd"
)

// Line is an observed peak. Angles are 2θ in degrees.
type Line struct {
	TwoTheta, Sigma float64
	// Cover is the distance within which another reflection would not show as a peak of its own.
	Cover float64
	// Strength is the intensity over that of the strongest line, or 0 if it is unknown.
	Strength float64
	// Stray is the chance, before any cell is known, that the line is not of the main phase.
	Stray float64
}

// Problem is what is known before indexing.
type Problem struct {
	// Lines are in rising order.
	Lines      []Line
	Wavelength float64
	// Unobserved lists the angles at which no line could have been seen.
	Unobserved []xrd.Interval
	// ScatterDoubt is the standard deviation of the logarithm of the factor by which all Sigma may be wrong.
	ScatterDoubt float64
	// ShiftDoubt has the standard deviations of the zero shift and the displacement, in degrees.
	ShiftDoubt [2]float64
	// UnitVolume is the range of volumes of one formula unit in Å³, or zero.
	UnitVolume [2]float64
	// MostVolume bounds the volume of the primitive cell, unless it is zero.
	MostVolume float64
}

type line struct {
	Line
	// q is that of TwoTheta, perDegree and curvature its derivatives, and lever is cos θ − 1.
	q, perDegree, curvature, lever float64
	// density is the number of lines per degree around this one.
	density float64
	// faintness is how much likelier the line's intensity is for a weak class of reflections than for the others.
	faintness float64
}

// corrected returns the line's q with the shifts taken off.
func (l *line) corrected(shift [2]float64) float64 {
	by := shift[0] + shift[1]*l.lever
	return l.q - by*(l.perDegree-by*l.curvature/2)
}

// A pattern is some of a problem's lines, prepared for comparing with cells.
type pattern struct {
	*Problem
	lines []line
	// below has, for each step of q, the last line below it.
	below   [256]uint8
	perStep float64
	// hidden is Unobserved in q.
	hidden []xrd.Interval
}

// mostLines are compared with a cell. Beyond them, reflections are too dense to tell much.
const mostLines = 70

func (p *Problem) q(twoTheta float64) float64 {
	return numeric.Square(2 * math.Sin(numeric.Theta(twoTheta)) / p.Wavelength)
}

func newPattern(problem *Problem, lines []Line) *pattern {
	const neighbours, radian = 5, math.Pi / 180
	p := &pattern{Problem: problem}
	lines = lines[:min(len(lines), mostLines)]
	for i, l := range lines {
		low, high := max(0, i-neighbours), min(len(lines)-1, i+neighbours)
		sin, cos := math.Sincos(l.TwoTheta * radian)
		scale := 2 * radian / numeric.Square(p.Wavelength)
		p.lines = append(p.lines, line{
			Line: l, q: p.q(l.TwoTheta), perDegree: scale * sin, curvature: scale * cos * radian, lever: math.Cos(numeric.Theta(l.TwoTheta)) - 1,
			density: float64(high-low) / (lines[high].TwoTheta - lines[low].TwoTheta + l.Cover),
		})
	}
	p.judgeFaintness()
	p.perStep = float64(len(p.below)-1) / p.lines[len(lines)-1].q
	for step := range p.below {
		above := slices.IndexFunc(p.lines, func(l line) bool { return l.q*p.perStep > float64(step)-1e-6 })
		p.below[step] = uint8(max(0, above-1))
	}
	for _, u := range p.Unobserved {
		p.hidden = append(p.hidden, xrd.Interval{Low: p.q(u.Low), High: p.q(u.High)})
	}
	return p
}

// faintPower is the power of the intensity with which faintness falls.
var faintPower = 0.7

func (p *pattern) judgeFaintness() {
	var mean float64
	for i := range p.lines {
		p.lines[i].faintness = math.Pow(max(p.lines[i].Strength, 1e-3), -faintPower)
		mean += p.lines[i].faintness / float64(len(p.lines))
	}
	for i := range p.lines {
		p.lines[i].faintness /= mean
	}
}

// A match compares a line with the reflections of a cell.
type match struct {
	// q is the line's, corrected; border lies halfway to the next line's.
	q, border float64
	// nearest is the index of the nearest reflection or −1; miss and second are q less that of it and of the next nearest.
	nearest      int
	miss, second float64
}

// compare lists the reflections up to the first n lines, and finds those nearest to each.
func (w *workspace) compare(p *pattern, c *candidate, n int) bool {
	w.matches = w.matches[:0]
	for i := range n {
		w.matches = append(w.matches, match{q: p.lines[i].corrected(c.shift), border: math.Inf(1), nearest: -1, miss: 1e3, second: 1e3})
		if i > 0 {
			w.matches[i-1].border = (w.matches[i-1].q + w.matches[i].q) / 2
		}
	}
	if last := &p.lines[n-1]; !w.list(c.bravais, &c.g, w.matches[n-1].q+last.Cover*last.perDegree) {
		return false
	}
	for j := range w.reflections {
		q := w.reflections[j].q
		m := &w.matches[w.lineNear(p, q)]
		if miss := m.q - q; math.Abs(miss) < math.Abs(m.miss) {
			m.nearest, m.miss, m.second = j, miss, m.miss
		} else if math.Abs(miss) < math.Abs(m.second) {
			m.second = miss
		}
	}
	return true
}

func (w *workspace) lineNear(p *pattern, q float64) int {
	i := min(int(p.below[min(int(q*p.perStep), len(p.below)-1)]), len(w.matches)-1)
	for q > w.matches[i].border {
		i++
	}
	for i > 0 && q < w.matches[i-1].border {
		i--
	}
	return i
}
