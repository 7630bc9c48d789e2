package rietveld

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/powder/internal/lattice"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/profile"
)

const (
	// maxStrain is the most that a cell may change along one mode, and strainSigma restrains it.
	maxStrain, strainSigma = 0.03, 0.005
	// maxSine leaves out the lines so close to 180° that their width has no bound.
	maxSine = 0.997
)

// A contribution is what one phase adds to one scan. Each has its own cell, since two scans seldom
// agree in wavelength and temperature as closely as each of them measures a cell.
type contribution struct {
	*phase
	scan *scan
	list []reflection

	scale  id
	strain []id
	// lorentz has X and Y of the Lorentzian width X/cos θ + Y·tan θ, from size and from microstrain.
	lorentz [2]id
	// anisotropy widens the lines by direction, with a term for each strain mode but the first.
	anisotropy []id
	textures   []texture

	structuralIDs []id
	maxIndex      int
	elementOf     []int     // for each of the phase's Sites, its place in reflection.factors
	absorptive    []float64 // f″ of each element
	factorsAt     []float64 // the structural parameters at which |F|² was last calculated
}

// A peak is a reflection as the scan shows it.
type peak struct {
	form  profile.Form
	voigt profile.Voigt
	// area is the scale times perSquare times |F|². It is zero beyond the reach of the wavelength.
	area, perSquare float64
	sin, cos        float64 // of θ
	// gaussCounts is 0 where the Gaussian width has met its floor, and otherwise 1.
	gaussCounts float64
	byTexture   [maxTextures]float64 // derivatives of ln area
}

func newContribution(t *table, p *phase, s *scan) (*contribution, error) {
	span := s.rough.Span()
	list, err := p.reflections(numeric.Spacing(s.radiation.Wavelength, min(180, span.High+3*s.rough.Width)) / (1 + maxStrain/2))
	if err != nil {
		return nil, err
	}
	inf, width := math.Inf(1), s.rough.Width
	c := &contribution{phase: p, scan: s, list: list, structuralIDs: p.structural(), scale: t.addBounded(Scale, 0, 1e100, 0, inf, inf)}
	for k := range p.modes {
		c.strain = append(c.strain, t.addBounded(Cell, 0, strainSigma, -maxStrain, maxStrain, inf))
		if k > 0 {
			c.anisotropy = append(c.anisotropy, t.addBounded(Anisotropy, 0, 0.2, -1.5, 1.5, 0.4))
		}
	}
	if s.Options.FixedCell {
		t.lock(c.strain...)
	}
	c.lorentz = [2]id{
		t.addBounded(Width, 0.3*width, width, 0, 10*width, width),
		t.addBounded(Width, 0.1*width/s.typicalTan, width/s.typicalTan, 0, 10*width/s.typicalTan, width/s.typicalTan),
	}
	for _, r := range list {
		for _, m := range r.images {
			c.maxIndex = max(c.maxIndex, slices.Max(m.hkl[:]), -slices.Min(m.hkl[:]))
		}
	}
	c.tabulate(t.values)
	return c, nil
}

func (c *contribution) cell(values []float64) crystal.Cell {
	return lattice.Strained(c.Standard.Cell, c.modes, gather(values, c.strain))
}

func gather(values []float64, ids []id) []float64 {
	picked := make([]float64, len(ids))
	for j, k := range ids {
		picked[j] = values[k]
	}
	return picked
}

// update brings every peak up to date.
func (c *contribution) update(values []float64) {
	c.structureFactors(values)
	s, reciprocal := c.scan, c.cell(values).Reciprocal()
	for i := range c.list {
		r := &c.list[i]
		if r.sin = s.radiation.Wavelength * reciprocal.Cart(asFrac(r.hkl)).Norm() / 2; r.sin > maxSine {
			r.area, r.perSquare = 0, 0
			continue
		}
		r.cos = math.Sqrt(1 - r.sin*r.sin)
		c.shape(r, values)
		r.perSquare = r.multiplicity * s.angularFactor(r.sin, r.cos)
		if power := values[s.absorption]; power != 0 {
			r.perSquare *= math.Exp(power * math.Log(r.sin/s.typicalTan))
		}
		for k, t := range c.textures {
			var factor float64
			factor, r.byTexture[k] = marchDollase(t.cosines[i], values[t.logRatio])
			r.perSquare *= factor
		}
		r.area = values[c.scale] * r.perSquare * r.square
	}
}

// shape places a reflection's peak, and gives it its flanks.
func (c *contribution) shape(r *reflection, values []float64) {
	s, tan := c.scan, r.sin/r.cos
	position := 2 * math.Asin(r.sin) / numeric.Degree
	for k, term := range s.shiftTerms(r.sin, r.cos) {
		position += values[s.shifts[k]] * term
	}
	gauss, floor := values[s.gauss[0]]+tan*(values[s.gauss[1]]+tan*values[s.gauss[2]]), numeric.Square(0.05*s.rough.Width)
	if r.gaussCounts = 1; gauss < floor {
		gauss, r.gaussCounts = floor, 0
	}
	r.voigt = profile.NewVoigt(gauss, values[c.lorentz[0]]/r.cos+values[c.lorentz[1]]*tan)
	var broadening float64
	for k, term := range c.anisotropy {
		broadening += values[term] * r.anisotropy[k+1]
	}
	axial := s.axialTerm(r.sin, r.cos)
	skew, tail := values[s.skew[0]]+axial*values[s.skew[1]], values[s.tail[0]]+axial*values[s.tail[1]]
	// A share a little outside 0 to 1 still makes a sound peak, and keeps its derivative.
	share := func(v float64) float64 { return numeric.Clamp(v, -0.2, 1.6) }
	r.form = profile.NewForm(numeric.Clamp(position, 0.01, 179), s.radiation,
		profile.Flank{HalfWidth: r.voigt.Width / 2 * math.Exp(broadening+skew), Lorentzian: share(r.voigt.Lorentzian + tail)},
		profile.Flank{HalfWidth: r.voigt.Width / 2 * math.Exp(broadening-skew), Lorentzian: share(r.voigt.Lorentzian - tail)})
}

// The tails of a peak count for at least and at most so many widths.
const minReach, maxReach = 2.5, 60

// setWindows cuts each peak off where its Lorentzian tail has fallen to a share of the noise. The
// windows stay as they are during a step, so that χ² is smooth.
func (c *contribution) setWindows(share float64) {
	s := c.scan
	for i := range c.list {
		r := &c.list[i]
		if r.low, r.high = 0, 0; r.perSquare == 0 {
			continue
		}
		noise := math.Sqrt(s.rough.Variance[s.rough.Nearest(r.form.Centres[0]-10*r.form.Width())])
		tail := max(0.1, r.voigt.Lorentzian) * r.area / r.form.Breadth / 4
		r.low, r.high = numeric.IndexRange(s.x, r.form.Extent(numeric.Clamp(math.Sqrt(tail/(share*noise)), minReach, maxReach)))
	}
}

// addCurve adds the peaks to a curve over the points in use.
func (c *contribution) addCurve(y []float64) {
	for i := range c.list {
		if r := &c.list[i]; r.area > 0 && r.low < r.high {
			r.form.AddAt(c.scan.x[r.low:r.high], y[r.low:r.high], r.area)
		}
	}
}

// resolvesDoublet reports whether some peak in the scan is sharp enough that asymmetry cannot mimic Kα₂.
func (c *contribution) resolvesDoublet() bool {
	return slices.ContainsFunc(c.list, func(r reflection) bool {
		return r.low < r.high && r.area > 0 && r.form.Centres[1]-r.form.Centres[0] > 0.7*r.form.Width()
	})
}
