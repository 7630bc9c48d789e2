package powder

import (
	"math"

	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// Shape is a split pseudo-Voigt peak whose width, Lorentzian share and asymmetry vary with angle.
type Shape struct {
	// Span is mapped to −1…1, the variable of the polynomials.
	Span  xrd.Interval        `json:"span"`
	Terms [shapeTerms]float64 `json:"terms"`
}

// The terms of a Shape. A logarithm keeps the width positive however few peaks determine it.
const (
	logWidth = iota
	logWidthSlope
	logWidthCurvature
	lorentzian
	lorentzianSlope
	lorentzianSkew // added below the top and subtracted above
	asymmetry      // half the logarithm of the ratio of the half widths
	axialAsymmetry // the same for the part that falls as 1/2θ
	shapeTerms
)

// variables returns the two functions of angle that the terms multiply.
func (s Shape) variables(twoTheta float64) (t, axial float64) {
	t = 2*(twoTheta-s.Span.Low)/(s.Span.High-s.Span.Low) - 1
	return clamp(t, -1, 1), min(3, s.Span.High/(4*twoTheta))
}

// Width returns the full width at half maximum.
func (s Shape) Width(twoTheta float64) float64 {
	t, _ := s.variables(twoTheta)
	return math.Exp(s.Terms[logWidth] + t*(s.Terms[logWidthSlope]+t*s.Terms[logWidthCurvature]))
}

// Lorentzian returns the Lorentzian share of the height.
func (s Shape) Lorentzian(twoTheta float64) float64 {
	t, _ := s.variables(twoTheta)
	return clamp(s.Terms[lorentzian]+t*s.Terms[lorentzianSlope], 0, 1)
}

// at returns the peak at one angle, wider than its neighbours by the factor exp(broadening).
func (s Shape) at(twoTheta, broadening float64, radiation pattern.Radiation) peakForm {
	_, axial := s.variables(twoTheta)
	skew := math.Exp(clamp(s.Terms[asymmetry]+axial*s.Terms[axialAsymmetry], -1, 1))
	half, share := s.Width(twoTheta)*math.Exp(broadening)/2, s.Lorentzian(twoTheta)
	return newPeakForm(twoTheta, radiation,
		flank{half * skew, clamp(share+s.Terms[lorentzianSkew], 0, 1)},
		flank{half / skew, clamp(share-s.Terms[lorentzianSkew], 0, 1)})
}

// A flank is one side of a peak.
type flank struct{ halfWidth, lorentzian float64 }

// Areas under flanks of unit height and half width.
const (
	lorentzianArea = math.Pi / 2
	gaussianArea   = 1.0644670194312262 // √(π/ln 2)/2
)

func (f flank) area() float64 {
	return f.halfWidth * (gaussianArea + f.lorentzian*(lorentzianArea-gaussianArea))
}

// A peakForm is a peak of unit area: one emission line, or the two of a doublet.
type peakForm struct {
	flanks  [2]flank
	centres []float64
	heights []float64
	breadth float64 // the area of one line over its height
}

func newPeakForm(twoTheta float64, radiation pattern.Radiation, below, above flank) peakForm {
	p := peakForm{flanks: [2]flank{below, above}, breadth: below.area() + above.area()}
	p.centres, p.heights = []float64{twoTheta}, []float64{1 / p.breadth / (1 + radiation.Ratio)}
	if radiation.Ratio > 0 {
		p.centres = append(p.centres, braggAngle(radiation.Second, spacing(radiation.Wavelength, twoTheta)))
		p.heights = append(p.heights, p.heights[0]*radiation.Ratio)
	}
	return p
}

func (p *peakForm) width() float64 { return p.flanks[0].halfWidth + p.flanks[1].halfWidth }

// extent reaches so many widths beyond the outer lines.
func (p *peakForm) extent(widths float64) xrd.Interval {
	return xrd.Interval{Low: p.centres[0] - widths*p.width(), High: p.centres[len(p.centres)-1] + widths*p.width()}
}

// locate returns the flank on which an offset from the top lies, and the offset in its half widths.
func (p *peakForm) locate(offset float64) (side int, u float64) {
	if offset > 0 {
		side = 1
	}
	return side, offset / p.flanks[side].halfWidth
}

func lorentzAndGauss(u float64) (lorentz, gauss float64) {
	if u*u < 25 {
		gauss = math.Exp(-math.Ln2 * u * u)
	}
	return 1 / (1 + u*u), gauss
}

func (p *peakForm) value(x float64) (sum float64) {
	for line, centre := range p.centres {
		side, u := p.locate(x - centre)
		lorentz, gauss := lorentzAndGauss(u)
		sum += p.heights[line] * (gauss + p.flanks[side].lorentzian*(lorentz-gauss))
	}
	return sum
}

// slopes holds a peak's value at one point and its derivatives, those of each flank apart.
type slopes struct {
	value, position      float64
	logWidth, lorentzian [2]float64
}

func (p *peakForm) slopes(x float64) (s slopes) {
	for line, centre := range p.centres {
		side, u := p.locate(x - centre)
		lorentz, gauss := lorentzAndGauss(u)
		f, height := p.flanks[side], p.heights[line]
		fall := 2 * u * height * (f.lorentzian*lorentz*lorentz + (1-f.lorentzian)*math.Ln2*gauss)
		s.value += height * (gauss + f.lorentzian*(lorentz-gauss))
		s.position += fall / f.halfWidth
		s.logWidth[side] += fall * u
		s.lorentzian[side] += height * (lorentz - gauss)
	}
	perBreadth := s.value / p.breadth
	for side, f := range p.flanks { // the area stays 1
		s.logWidth[side] -= perBreadth * f.area()
		s.lorentzian[side] -= perBreadth * f.halfWidth * (lorentzianArea - gaussianArea)
	}
	return s
}

// terms returns the derivatives by the terms of a Shape with these variables.
func (s slopes) terms(t, axial float64) [shapeTerms]float64 {
	width, skew := s.logWidth[0]+s.logWidth[1], s.logWidth[0]-s.logWidth[1]
	share := s.lorentzian[0] + s.lorentzian[1]
	return [shapeTerms]float64{
		logWidth: width, logWidthSlope: width * t, logWidthCurvature: width * t * t,
		lorentzian: share, lorentzianSlope: share * t, lorentzianSkew: s.lorentzian[0] - s.lorentzian[1],
		asymmetry: skew, axialAsymmetry: skew * axial,
	}
}

// add adds a peak of this area to the curve y(x), out to so many widths.
func (p *peakForm) add(x, y []float64, area, widths float64) {
	low, high := indexRange(x, p.extent(widths))
	for i := low; i < high; i++ {
		y[i] += area * p.value(x[i])
	}
}
