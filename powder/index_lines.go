package powder

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/powder/internal/indexing"
	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// ListedPeaks returns a list of peaks in the form that Index takes. Its Radiation must be known.
func ListedPeaks(list pattern.PeakList) Peaks {
	peaks := Peaks{Radiation: list.Radiation}
	for _, p := range list.Peaks {
		peaks.List = append(peaks.List, Peak{TwoTheta: p.TwoTheta, Intensity: p.Intensity})
	}
	return peaks
}

const fewestLines = 2

// Degrees are those at copper's wavelength, and shrink with a shorter one.
const (
	copperWavelength             = 1.5406
	zeroDoubt, displacementDoubt = 0.12, 0.08
	// A listed peak is taken to have this uncertainty and width, and without an intensity this chance to be a stray.
	listedSigma, listedWidth, listedStray = 0.012, 0.07, 0.1
	// A fitted position is uncertain by leastSigma degrees, by a share of its width, and by a further share for its noise.
	leastSigma, widthShare, noiseShare = 0.003, 0.04, 0.8
	// The logarithm of the factor by which all these uncertainties may be wrong.
	fittedDoubt, listedDoubt = 0.6, 1.0
	// A peak hides reflections within coverShare of its width, and by coverGrowth more for each decade above the noise.
	coverShare, coverGrowth = 0.7, 0.1
	// The strongest peak is a stray with the chance strayTop, which grows with a power of weakness up to mostStray.
	strayTop, strayPower, mostStray = 0.01, 0.5, 0.4
	// A peak of so few standard uncertainties is most likely noise.
	doubtful = 1.5
)

// indexingProblem judges how far each peak can be trusted.
func indexingProblem(peaks Peaks) (indexing.Problem, error) {
	wavelength := peaks.Radiation.Wavelength
	if !(wavelength > 0) {
		return indexing.Problem{}, errNoWavelength
	}
	list := slices.Clone(peaks.List)
	for _, p := range list {
		if !(p.TwoTheta > 0 && p.TwoTheta < 180) {
			return indexing.Problem{}, fault.Input("a peak at %g° is impossible; give 2θ between 0 and 180", p.TwoTheta)
		}
	}
	slices.SortStableFunc(list, func(a, b Peak) int { return cmp.Compare(a.TwoTheta, b.TwoTheta) })
	list = slices.CompactFunc(list, func(a, b Peak) bool { return a.TwoTheta == b.TwoTheta })
	if len(list) < fewestLines {
		return indexing.Problem{}, fault.Input("indexing needs at least %d peaks, and there are %d", fewestLines, len(list))
	}
	scale := min(1, wavelength/copperWavelength)
	problem := indexing.Problem{
		Wavelength: wavelength, ScatterDoubt: fittedDoubt, ShiftDoubt: [2]float64{zeroDoubt * scale, displacementDoubt * scale},
		Unobserved: append([]xrd.Interval{{High: peaks.Fitted.Low}}, peaks.Omitted...),
	}
	if list[0].Width == 0 {
		problem.ScatterDoubt, problem.Unobserved[0].High = listedDoubt, list[0].TwoTheta/2
	}
	top := slices.MaxFunc(list, byIntensity)
	images := betaImages(list, top, peaks.Radiation)
	for i, p := range list {
		l := indexing.Line{TwoTheta: p.TwoTheta, Sigma: listedSigma * scale, Cover: coverShare * listedWidth * scale, Stray: listedStray}
		if p.Intensity > 0 {
			l.Strength = p.Intensity / top.Intensity
			l.Stray = min(mostStray, strayTop*math.Pow(l.Strength, -strayPower))
		}
		if p.Width > 0 && p.Intensity > 0 {
			l.Sigma = math.Hypot(leastSigma*scale, p.Width*math.Hypot(widthShare, noiseShare*min(0.5, p.Sigma/p.Intensity)))
			l.Cover = coverShare * p.Width * (1 + coverGrowth*math.Log10(max(1, p.Intensity/(10*max(p.Sigma, 1e-3*p.Intensity)))))
			l.Stray = max(l.Stray, min(0.8, numeric.Square(doubtful*p.Sigma/p.Intensity)))
		}
		if images[i] {
			l.Stray = 1
		}
		problem.Lines = append(problem.Lines, l)
	}
	return problem, nil
}

// betaImages marks the peaks that lie where Kβ would put a much stronger one, if the strongest has such an image.
func betaImages(list []Peak, top Peak, radiation pattern.Radiation) []bool {
	images, beta := make([]bool, len(list)), betaWavelength(radiation)
	if beta == 0 {
		return images
	}
	isImage := func(p, parent Peak) bool {
		angle := numeric.BraggAngle(beta, numeric.Spacing(radiation.Wavelength, parent.TwoTheta))
		return parent.Intensity > 3*p.Intensity && math.Abs(angle-p.TwoTheta) < 0.4*p.Width
	}
	first := slices.IndexFunc(list, func(p Peak) bool { return isImage(p, top) })
	if first < 0 {
		return images
	}
	ratio := list[first].Intensity / top.Intensity
	for i, p := range list {
		images[i] = slices.ContainsFunc(list, func(parent Peak) bool { return isImage(p, parent) && p.Intensity < 3*ratio*parent.Intensity })
	}
	return images
}

// Observation returns the peaks that the cell indexes, free of its shifts. That is enough to judge
// systematic absences; Reduce gives better intensities.
func (c IndexedCell) Observation(peaks Peaks) xrd.Observation {
	o := xrd.Observation{Wavelength: peaks.Radiation.Wavelength, Excluded: peaks.Omitted, HasIntensities: true}
	problem, err := indexingProblem(peaks)
	if err != nil || len(c.Reflections) == 0 {
		return o
	}
	o.Range = xrd.Interval{Low: problem.Unobserved[0].High}
	for _, l := range problem.Lines {
		if l.TwoTheta-l.Cover > c.Reflections[len(c.Reflections)-1] {
			break
		}
		if slices.Contains(c.Unindexed, l.TwoTheta) {
			continue
		}
		centre, intensity := c.Ideal(l.TwoTheta), cmp.Or(l.Strength, 1)
		w := xrd.Window{Interval: xrd.Interval{Low: centre - l.Cover, High: centre + l.Cover}, Intensity: intensity, Sigma: intensity / 20}
		if n := len(o.Windows); n > 0 && o.Windows[n-1].High >= w.Low {
			w.Low, w.Intensity, o.Windows = o.Windows[n-1].Low, w.Intensity+o.Windows[n-1].Intensity, o.Windows[:n-1]
		}
		o.Windows, o.Range.High = append(o.Windows, w), w.High
	}
	return o
}
