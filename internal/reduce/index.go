package reduce

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	gate          = 3.5  // standard deviations
	nonlinearity  = 0.02 // the share of a correction by which the linear update may be wrong
	// maxStrain is the most that a spacing may change. A cell further off is a wrong cell.
	maxStrain = 0.02
	// A refinement that chance explains more readily than this is not adopted.
	maxChance = 0.02
	// Up to maxMatches geometries within rivalOdds of the best go on to the whole-pattern fit.
	maxMatches = 4
	rivalOdds  = 7
)

// The priors mix tight and loose standard deviations: most cells and instruments are good, and some are not.
var (
	strainPriors = []float64{0.0005, 0.002, 0.007}
	shiftPriors  = []float64{0.02, 0.1} // degrees
)

type vector = [maxParameters]float64

type hypothesis struct {
	strain, shift float64 // its priors
	centring      int
	impurities    int
	logOdds       float64
	// absorbed is the log odds of collapsed siblings. They count as evidence but not for ranking,
	// where they would favour a geometry that piles lines onto each other.
	absorbed   float64
	mean       vector
	covariance [maxParameters]vector
}

// A branch extends a hypothesis by one peak. With zero variance, the peak is an impurity.
type branch struct {
	parent            *hypothesis
	logOdds, absorbed float64
	gain              vector // the covariance of the parameters with the peak's position
	error, variance   float64
}

// An indexer matches peaks with the lines of the cell as given.
type indexer struct {
	geometry
	lines  []line
	drifts []vector
}

// A match is one way in which the cell fits the peaks.
type match struct {
	geometry
	priors  []prior // centred on the geometry as given
	logOdds float64
}

// index returns the distinct geometries that explain the peaks, the best first, and the chance of so good a match.
func (g geometry) index(peaks []Peak, o Options) (matches []match, chance float64, err error) {
	peaks = strongest(peaks, indexingPeaks)
	lines, err := g.lines(xrd.Interval{High: 1.15 * peaks[len(peaks)-1].TwoTheta})
	if err != nil {
		return nil, 1, err
	}
	x := indexer{g, lines, make([]vector, len(lines))}
	for k, l := range lines {
		copy(x.drifts[k][:], l.drift())
	}
	beam := x.search(peaks, o)
	odds := make([]float64, len(beam))
	for k, h := range beam {
		odds[k] = h.logOdds + h.absorbed
	}
	if chance = min(1, math.Exp(-floats.LogSumExp(odds))); chance > maxChance {
		return []match{{geometry: g, priors: g.priors(strainPriors[0], shiftPriors[0], o)}}, chance, nil
	}
	for _, h := range x.distinct(beam, peaks[len(peaks)/2]) {
		m := match{g.changed(h.mean[:]), g.priors(h.strain, h.shift, o), h.logOdds}
		for k := range m.priors {
			m.priors[k].mean = -h.mean[k]
		}
		matches = append(matches, m)
	}
	return matches, chance, nil
}

func (x indexer) search(peaks []Peak, o Options) []hypothesis {
	top := slices.MaxFunc(peaks, byIntensity).Intensity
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
func (x indexer) distinct(beam []hypothesis, typical Peak) (kept []hypothesis) {
	_, end := linesNear(x.lines, xrd.Interval{High: typical.TwoTheta})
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

func byIntensity(a, b Peak) int { return cmp.Compare(a.Intensity, b.Intensity) }

// strongest returns up to n peaks, by rising angle.
func strongest(peaks []Peak, n int) []Peak {
	peaks = slices.SortedStableFunc(slices.Values(peaks), byIntensity)[max(0, len(peaks)-n):]
	slices.SortStableFunc(peaks, byAngle)
	return peaks
}

// impurityShare is the prior probability that a peak of this relative intensity is no reflection.
func impurityShare(relative float64) float64 { return 0.03 + 0.4/(1+relative/0.03) }

func (x indexer) startingBeam(o Options) (beam []hypothesis) {
	for _, strain := range strainPriors {
		for _, shift := range shiftPriors {
			h := hypothesis{strain: strain, shift: shift}
			for k, p := range x.priors(strain, shift, o) {
				h.covariance[k][k] = square(p.sigma)
			}
			for h.centring = range centrings {
				h.logOdds = math.Log(centringPrior(h.centring) / float64(len(strainPriors)*len(shiftPriors)))
				beam = append(beam, h)
			}
		}
	}
	return beam
}

// positionSigma allows for noise, and for unresolved neighbours and asymmetry that pull at a peak.
func positionSigma(p Peak) float64 {
	return p.Width * math.Hypot(0.1, 0.6*min(0.5, p.Sigma/p.Intensity))
}

// densities returns the lines per degree around an angle, for each centring.
func (x indexer) densities(twoTheta float64) (densities [len(centrings)]float64) {
	radius := 0.1 * twoTheta
	low, high := linesNear(x.lines, xrd.Interval{Low: twoTheta - radius, High: twoTheta + radius})
	for k := range densities {
		for _, l := range x.lines[low:high] {
			if l.centrings.has(k) {
				densities[k]++
			}
		}
		densities[k] = max(1, densities[k]) / (2 * radius)
	}
	return densities
}

// candidates returns the range of the lines that a hypothesis might move onto an ideal angle.
func (x indexer) candidates(h *hypothesis, ideal, sigma float64) (low, high int) {
	perStrain := 2 * math.Tan(theta(ideal)) / degree
	var strain float64
	for k := shiftParameters; k < maxParameters; k++ {
		strain += math.Abs(h.mean[k]) + gate*math.Sqrt(h.covariance[k][k])
	}
	radius := perStrain*min(strain, maxStrain) + gate*(sigma+math.Sqrt(h.covariance[0][0]+h.covariance[1][1]))
	return linesNear(x.lines, widened(xrd.Interval{Low: ideal, High: ideal}, radius))
}

// appendBranches adds the ways in which a hypothesis can account for a peak, the impurity first.
func (x indexer) appendBranches(branches []branch, h *hypothesis, p Peak, impurity, density float64) []branch {
	first := len(branches)
	branches = append(branches, branch{parent: h, logOdds: h.logOdds + math.Log(impurity)})
	sigma, ideal := positionSigma(p), x.shifted(h.mean[:]).Ideal(p.TwoTheta)
	base, settled := h.logOdds+math.Log((1-impurity)/density), true
	low, high := x.candidates(h, ideal, sigma)
	for k := low; k < high; k++ {
		l, drift, n := &x.lines[k], &x.drifts[k], shiftParameters+len(x.modes)
		if !l.centrings.has(h.centring) {
			continue
		}
		strain := floats.Dot(l.slopes, h.mean[shiftParameters:n])
		b := branch{parent: h, error: ideal - braggAngle(x.wavelength, l.D*(1+strain)), variance: square(sigma)}
		b.variance += square(nonlinearity * b.error)
		for i := range n {
			b.gain[i] = floats.Dot(h.covariance[i][:n], drift[:n])
			b.variance += b.gain[i] * drift[i]
		}
		if square(b.error) < square(gate)*b.variance && math.Abs(strain) < maxStrain {
			b.logOdds = base - (square(b.error)/b.variance+math.Log(2*math.Pi*b.variance))/2
			branches, settled = append(branches, b), settled && b.variance < 2*square(sigma)
		}
	}
	if settled {
		return append(branches[:first], collapsed(branches[first:]))
	}
	return branches
}

// collapsed lets the best branch stand for all. Once the geometry is known better than one
// peak, the choice no longer matters, and keeping them all would flood the beam.
func collapsed(branches []branch) branch {
	odds := make([]float64, len(branches))
	for k, b := range branches {
		odds[k] = b.logOdds
	}
	best := branches[floats.MaxIdx(odds)]
	best.absorbed = floats.LogSumExp(odds) - best.logOdds
	return best
}

// survivors turns the best branches into hypotheses, the best first.
func survivors(branches []branch) (beam []hypothesis) {
	order := make([]*branch, len(branches))
	for k := range order {
		order[k] = &branches[k]
	}
	slices.SortFunc(order, func(a, b *branch) int { return cmp.Compare(b.logOdds, a.logOdds) })
	order = order[:min(len(order), beamWidth)]
	beam = make([]hypothesis, 0, len(order))
	for _, b := range order {
		if b.logOdds < order[0].logOdds-negligible {
			break
		}
		h := *b.parent
		h.logOdds, h.absorbed = b.logOdds, h.absorbed+b.absorbed
		if b.variance == 0 {
			h.impurities++
		}
		for i := 0; b.variance > 0 && i < maxParameters; i++ {
			h.mean[i] += b.gain[i] * b.error / b.variance
			floats.AddScaled(h.covariance[i][:], -b.gain[i]/b.variance, b.gain[:])
		}
		beam = append(beam, h)
	}
	return beam
}
