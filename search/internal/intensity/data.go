// Package intensity compares the intensities of a structure that has symmetry with those observed.
// It sums structure factors for the unique reflections alone, and fits what a real sample adds to
// them: preferred orientation and a smooth fall with angle.
package intensity

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd"
)

const (
	// flattening is the power of the fall with angle that the weights take out.
	flattening = 0.55
	// No model predicts an amplitude to better than modelError times a typical peak's, plus
	// graininess times its own.
	modelError, graininess = 0.1, 0.2
)

// Data are the observed amplitudes, the roots of the intensities in an observation's windows, with weights.
type Data struct {
	Scan
	// Observation is the scan's, with a window for every line.
	xrd.Observation
	// reference is the cell of the structures, which another scan may have refined a little differently.
	reference crystal.Cell
	formula   crystal.Formula
	// target is √(w·I), as a unit vector.
	target, weights []float64
	// trends has each window's s² and ln s, where s = sin θ / λ.
	trends [][2]float64
	// Independent is about how many independent numbers the data hold.
	Independent float64
	// waves is room for those of every atom, which all misfits of these data share.
	waves []wave
}

// NewData weighs a scan of a compound, for structures in the reference cell. Reflections that lie in
// no window count as absent.
func NewData(scan Scan, reference crystal.Cell, f crystal.Formula) (*Data, error) {
	o, err := withEmptyWindows(scan.Observation, scan.Cell)
	if err != nil {
		return nil, err
	}
	d := &Data{Scan: scan, Observation: o, reference: reference, formula: f}
	typical, peaks := 0.0, 0.0
	for _, w := range o.Windows {
		angle := (w.Low + w.High) / 2
		s := math.Sin(angle*math.Pi/360) / o.Wavelength
		flat := math.Pow(d.Expected(angle), -flattening)
		d.weights, d.trends = append(d.weights, flat), append(d.trends, [2]float64{s * s, math.Log(s)})
		if !w.InNoise {
			typical, peaks = typical+flat*w.Intensity, peaks+1
		}
	}
	d.Independent = peaks + 0.3*(float64(len(o.Windows))-peaks)
	if !o.HasIntensities {
		d.target = make([]float64, len(o.Windows))
		return d, nil
	}
	modelVariance, total := modelError*modelError*typical/peaks, 0.0
	for i, w := range o.Windows {
		intensity, sigma := max(w.Intensity, 0), w.Sigma
		if w.InNoise { // the root of mere noise is far from zero
			intensity, sigma = max(intensity-sigma, 0), 2*sigma
		}
		spread := math.Sqrt(intensity+sigma) - math.Sqrt(intensity)
		d.weights[i] /= 1 + d.weights[i]*(spread*spread+graininess*graininess*intensity)/modelVariance
		d.target = append(d.target, math.Sqrt(d.weights[i]*intensity))
		total += d.weights[i] * intensity
	}
	for i := range d.target {
		d.target[i] /= math.Sqrt(total)
	}
	return d, nil
}
