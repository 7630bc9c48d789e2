package cellmatch

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/peakfit"
	"github.com/comlmp/comlmp/xrd"
)

type vector = [maxParameters]float64

// A hypothesis assigns the peaks so far, and holds the Gaussian estimate of the parameters that follows.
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
	miss, variance    float64
}

// densities returns the lines per degree around an angle, for each centring.
func (x indexer) densities(twoTheta float64) (densities [centringCount]float64) {
	radius := 0.1 * twoTheta
	low, high := LinesNear(x.lines, xrd.Interval{Low: twoTheta - radius, High: twoTheta + radius})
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
	perStrain := 2 * math.Tan(numeric.Theta(ideal)) / numeric.Degree
	var strain float64
	for k := shiftParameters; k < maxParameters; k++ {
		strain += math.Abs(h.mean[k]) + farthestMatch*math.Sqrt(h.covariance[k][k])
	}
	radius := perStrain*min(strain, MaxStrain) + farthestMatch*(sigma+math.Sqrt(h.covariance[0][0]+h.covariance[1][1]))
	return LinesNear(x.lines, numeric.Widened(xrd.Interval{Low: ideal, High: ideal}, radius))
}

// appendBranches adds the ways in which a hypothesis can account for a peak, the impurity first.
func (x indexer) appendBranches(branches []branch, h *hypothesis, p peakfit.Peak, impurity, density float64) []branch {
	first := len(branches)
	branches = append(branches, branch{parent: h, logOdds: h.logOdds + math.Log(impurity)})
	sigma, ideal := peakfit.PositionSigma(p), x.shifted(h.mean[:]).Ideal(p.TwoTheta)
	base, settled := h.logOdds+math.Log((1-impurity)/density), true
	low, high := x.candidates(h, ideal, sigma)
	for k := low; k < high; k++ {
		l, drift, n := &x.lines[k], &x.drifts[k], shiftParameters+len(x.modes)
		if !l.centrings.has(h.centring) {
			continue
		}
		strain := floats.Dot(l.slopes, h.mean[shiftParameters:n])
		b := branch{parent: h, miss: ideal - numeric.BraggAngle(x.Wavelength, l.D*(1+strain)), variance: numeric.Square(sigma)}
		b.variance += numeric.Square(nonlinearity * b.miss)
		for i := range n {
			b.gain[i] = floats.Dot(h.covariance[i][:n], drift[:n])
			b.variance += b.gain[i] * drift[i]
		}
		if numeric.Square(b.miss) < numeric.Square(farthestMatch)*b.variance && math.Abs(strain) < MaxStrain {
			b.logOdds = base - (numeric.Square(b.miss)/b.variance+math.Log(2*math.Pi*b.variance))/2
			branches, settled = append(branches, b), settled && b.variance < 2*numeric.Square(sigma)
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
			h.mean[i] += b.gain[i] * b.miss / b.variance
			floats.AddScaled(h.covariance[i][:], -b.gain[i]/b.variance, b.gain[:])
		}
		beam = append(beam, h)
	}
	return beam
}
