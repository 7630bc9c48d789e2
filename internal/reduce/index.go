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
	beamWidth     = 400
	negligible    = 14  // in log odds below the best
	indexingPeaks = 50  // the strongest
	gate          = 3.5 // standard deviations
	// maxStrain is the most that a spacing may change. A cell further off is a wrong cell.
	maxStrain = 0.02
	// A refinement that chance explains more readily than this is not adopted.
	maxChance = 0.02
)

type vector = [maxParameters]float64

type hypothesis struct {
	logOdds    float64
	mean       vector
	covariance [maxParameters]vector
}

// A branch extends a hypothesis by one peak. With zero variance, the peak is an impurity.
type branch struct {
	parent          *hypothesis
	logOdds         float64
	gain            vector // the covariance of the parameters with the peak's position
	error, variance float64
}

// An indexer matches peaks with the lines of the cell as given.
type indexer struct {
	geometry
	lines  []line
	drifts []vector
}

// index returns the geometry that explains the peaks best, and the chance of so good a match.
func (g geometry) index(peaks []Peak, o Options) (geometry, float64, error) {
	peaks = strongest(peaks, indexingPeaks)
	lines, err := g.lines(xrd.Interval{High: 1.15 * peaks[len(peaks)-1].TwoTheta})
	if err != nil {
		return g, 1, err
	}
	x := indexer{g, lines, make([]vector, len(lines))}
	for k, l := range lines {
		copy(x.drifts[k][:], l.drift())
	}
	top := slices.MaxFunc(peaks, byIntensity).Intensity
	beam := x.startingBeam(o)
	for _, p := range peaks {
		var branches []branch
		for k := range beam {
			branches = append(branches, x.branches(&beam[k], p, impurityShare(p.Intensity/top))...)
		}
		beam = survivors(branches)
	}
	odds := make([]float64, len(beam))
	for k, h := range beam {
		odds[k] = h.logOdds
	}
	chance := min(1, math.Exp(-floats.LogSumExp(odds)))
	if chance > maxChance {
		return g, chance, nil
	}
	return g.changed(beam[0].mean[:]), chance, nil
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

// startingBeam mixes tight and loose priors: most cells and instruments are good, and some are not.
func (x indexer) startingBeam(o Options) (beam []hypothesis) {
	strains, shifts := []float64{0.0005, 0.002, 0.007}, []float64{0.02, 0.1}
	for _, strain := range strains {
		for _, shift := range shifts {
			h := hypothesis{logOdds: -math.Log(float64(len(strains) * len(shifts)))}
			for k, p := range x.priors(strain, shift, o) {
				h.covariance[k][k] = square(p.sigma)
			}
			beam = append(beam, h)
		}
	}
	return beam
}

// positionSigma allows for noise, and for unresolved neighbours and asymmetry that pull at a peak.
func positionSigma(p Peak) float64 {
	return p.Width * math.Hypot(0.1, 0.6*min(0.5, p.Sigma/p.Intensity))
}

// density returns the lines per degree around an angle.
func (x indexer) density(twoTheta float64) float64 {
	radius := 0.1 * twoTheta
	low, high := linesNear(x.lines, xrd.Interval{Low: twoTheta - radius, High: twoTheta + radius})
	return float64(max(1, high-low)) / (2 * radius)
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

// branches lists the ways in which a hypothesis can account for a peak, the impurity first.
func (x indexer) branches(h *hypothesis, p Peak, impurity float64) []branch {
	branches := []branch{{parent: h, logOdds: h.logOdds + math.Log(impurity)}}
	sigma, ideal := positionSigma(p), x.shifted(h.mean[:]).Ideal(p.TwoTheta)
	base, settled := h.logOdds+math.Log((1-impurity)/x.density(p.TwoTheta)), true
	low, high := x.candidates(h, ideal, sigma)
	for k := low; k < high; k++ {
		l, drift, n := &x.lines[k], &x.drifts[k], shiftParameters+len(x.modes)
		strain := floats.Dot(l.slopes, h.mean[shiftParameters:n])
		b := branch{parent: h, error: ideal - braggAngle(x.wavelength, l.D*(1+strain)), variance: square(sigma)}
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
		return []branch{collapsed(branches)}
	}
	return branches
}

// collapsed gives the best branch the odds of all. Once the geometry is known better than one
// peak, the choice no longer matters, and keeping them all would flood the beam.
func collapsed(branches []branch) branch {
	odds := make([]float64, len(branches))
	for k, b := range branches {
		odds[k] = b.logOdds
	}
	best := branches[floats.MaxIdx(odds)]
	best.logOdds = floats.LogSumExp(odds)
	return best
}

// survivors turns the best branches into hypotheses, the best first.
func survivors(branches []branch) (beam []hypothesis) {
	slices.SortStableFunc(branches, func(a, b branch) int { return cmp.Compare(b.logOdds, a.logOdds) })
	for _, b := range branches[:min(len(branches), beamWidth)] {
		if b.logOdds < branches[0].logOdds-negligible {
			break
		}
		h := *b.parent
		h.logOdds = b.logOdds
		for i := 0; b.variance > 0 && i < maxParameters; i++ {
			h.mean[i] += b.gain[i] * b.error / b.variance
			floats.AddScaled(h.covariance[i][:], -b.gain[i]/b.variance, b.gain[:])
		}
		beam = append(beam, h)
	}
	return beam
}
