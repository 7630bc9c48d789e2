// Package cellmatch corrects an approximate cell, and the instrument's shifts, by matching its lines to peaks.
package cellmatch

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/powder/internal/leastsquares"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/peakfit"
	"github.com/comlmp/comlmp/xrd"
)

// Indexing is a beam search over the assignments of peaks to lines, from low angles up. Each
// hypothesis carries a Kalman estimate of the geometry, so the first few peaks narrow down where
// the later ones must be. Its odds compare it with peaks that are unrelated to the cell; summed,
// they are a Bayes factor, which unrelated peaks take above B with a probability below 1/B.
const (
	beamWidth     = 500
	negligible    = 14   // in log odds below the best
	indexingPeaks = 50   // the strongest
	farthestMatch = 3.5  // standard deviations
	nonlinearity  = 0.02 // the share of a correction by which the linear update may be wrong
	// MaxStrain is the most that a spacing may change. A cell further off is a wrong cell.
	MaxStrain = 0.02
	// A refinement that chance explains more readily than this is not adopted.
	MaxChance = 0.02
	// Up to maxMatches geometries within rivalOdds of the best go on to the whole-pattern fit.
	maxMatches = 4
	rivalOdds  = 7
)

// The priors mix tight and loose standard deviations: most cells and instruments are good, and some are not.
var (
	strainPriors = []float64{0.0005, 0.002, 0.007}
	shiftPriors  = []float64{0.02, 0.1} // degrees
)

// An indexer matches peaks with the lines of the cell as given.
type indexer struct {
	Geometry
	lines  []Line
	drifts []vector
}

// A Match is one way in which the cell fits the peaks.
type Match struct {
	Geometry
	Priors  []leastsquares.Prior // centred on the geometry as given
	LogOdds float64
}

// Index returns the distinct geometries that explain the peaks, the best first, and the chance of so good a match.
func (g Geometry) Index(peaks []peakfit.Peak, o peakfit.Options) (matches []Match, chance float64, err error) {
	peaks = peakfit.Strongest(peaks, indexingPeaks)
	lines, err := g.Lines(xrd.Interval{High: 1.15 * peaks[len(peaks)-1].TwoTheta})
	if err != nil {
		return nil, 1, err
	}
	x := indexer{g, lines, make([]vector, len(lines))}
	for k, l := range lines {
		copy(x.drifts[k][:], l.Drift())
	}
	beam := x.search(peaks, o)
	odds := make([]float64, len(beam))
	for k, h := range beam {
		odds[k] = h.logOdds + h.absorbed
	}
	if chance = min(1, math.Exp(-floats.LogSumExp(odds))); chance > MaxChance {
		return []Match{{Geometry: g, Priors: g.priors(strainPriors[0], shiftPriors[0], o)}}, chance, nil
	}
	for _, h := range x.distinct(beam, peaks[len(peaks)/2]) {
		m := Match{g.Changed(h.mean[:]), g.priors(h.strain, h.shift, o), h.logOdds}
		for k := range m.Priors {
			m.Priors[k].Mean = -h.mean[k]
		}
		matches = append(matches, m)
	}
	return matches, chance, nil
}

func (x indexer) search(peaks []peakfit.Peak, o peakfit.Options) []hypothesis {
	top := slices.MaxFunc(peaks, peakfit.ByIntensity).Intensity
	beam := x.startingBeam(o)
	var branches []branch
	var expected float64 // impurities so far, in a typical sample
	for _, p := range peaks {
		branches = branches[:0]
		share := impurityShare(p.Intensity / top)
		densities := x.densities(p.TwoTheta)
		for k := range beam {
			h := &beam[k]
			learned := min(0.9, share*(1+float64(h.impurities))/(1+expected)) // one impurity peak announces more
			branches = x.appendBranches(branches, h, p, learned, densities[h.centring])
		}
		beam, expected = survivors(branches), expected+share
	}
	return beam
}

// distinct returns the best hypotheses that put some line below a typical peak in a different place.
func (x indexer) distinct(beam []hypothesis, typical peakfit.Peak) (kept []hypothesis) {
	_, end := LinesNear(x.lines, xrd.Interval{High: typical.TwoTheta})
	alike := func(a, b *hypothesis) bool {
		var difference vector
		floats.SubTo(difference[:], a.mean[:], b.mean[:])
		return !slices.ContainsFunc(x.drifts[:end], func(drift vector) bool {
			return math.Abs(floats.Dot(drift[:], difference[:])) > 0.4*typical.Width
		})
	}
	for _, h := range beam {
		if len(kept) == maxMatches || h.logOdds < beam[0].logOdds-rivalOdds {
			break
		}
		if !slices.ContainsFunc(kept, func(k hypothesis) bool { return alike(&k, &h) }) {
			kept = append(kept, h)
		}
	}
	return kept
}

// impurityShare is the prior probability that a peak of this relative intensity is no reflection.
func impurityShare(relative float64) float64 { return 0.03 + 0.4/(1+relative/0.03) }

func (x indexer) startingBeam(o peakfit.Options) (beam []hypothesis) {
	for _, strain := range strainPriors {
		for _, shift := range shiftPriors {
			h := hypothesis{strain: strain, shift: shift}
			for k, p := range x.priors(strain, shift, o) {
				h.covariance[k][k] = numeric.Square(p.Sigma)
			}
			for h.centring = range centrings {
				h.logOdds = math.Log(centringPrior(h.centring) / float64(len(strainPriors)*len(shiftPriors)))
				beam = append(beam, h)
			}
		}
	}
	return beam
}
