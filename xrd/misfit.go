package xrd

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// Misfit is the intensity cost: the squared sine of the angle between the observed and the
// calculated amplitudes,
//
//	M = 1 − (Σ w √(I_obs·I_calc))² / (Σ w I_obs · Σ w I_calc),
//
// summed over the windows and over the reflections in no window, for which I_obs = 0. It needs no
// scale factor. Square roots keep one strong line from drowning the rest. The weights w take out
// part of the fall of intensity with angle, and are lower where the measurement is uncertain.
//
// For an observation without intensities, M is Crystallinity's D with those weights. A Misfit is not
// safe for concurrent use.
type Misfit struct {
	calculator  *Calculator
	reflections []Reflection
	// For each reflection: its group, its w·LP, and that times the correction in force.
	group         []int
	base, factors []float64
	// For each group: √(w I_obs), as a unit vector; whether it has a peak; w; and w·I_calc.
	target           []float64
	seen             []bool
	weights, current []float64
	hasIntensities   bool

	squares, slopes, groupSlopes []float64
}

const (
	// flattening is the power of the fall with angle that the weights take out.
	flattening = 0.4
	// No model predicts an amplitude to better than modelError times a typical peak's, however well it
	// was measured.
	modelError = 0.1
	// softness, a share of the mean intensity, rounds off the square root at zero.
	softness = 1e-6
)

// NewMisfit returns M for atoms of these elements in this cell.
func NewMisfit(cell crystal.Cell, elements []crystal.Element, o Observation, options ...Option) (*Misfit, error) {
	all, err := Reflections(cell, o.Wavelength, o.Range)
	if err != nil {
		return nil, err
	}
	formula := crystal.Structure{Elements: elements}.Formula()
	m := &Misfit{hasIntensities: o.HasIntensities}
	m.addWindows(o, formula)
	for _, r := range all {
		if o.Excludes(r.TwoTheta) {
			continue
		}
		g, inWindow := o.WindowAt(r.TwoTheta)
		if !inWindow {
			g = len(m.weights)
			m.addGroup(flatteningWeight(formula, o.Wavelength, r.TwoTheta), 0, false)
		}
		m.reflections, m.group = append(m.reflections, r), append(m.group, g)
		m.base = append(m.base, m.weights[g]*LorentzPolarization(r.TwoTheta))
	}
	if !slices.ContainsFunc(m.group, func(g int) bool { return m.seen[g] }) {
		return nil, o.errNoPeak()
	}
	m.calculator = NewCalculator(cell, elements, m.reflections, options...)
	m.factors, m.squares, m.slopes = slices.Clone(m.base), make([]float64, len(m.base)), make([]float64, len(m.base))
	m.current, m.groupSlopes = make([]float64, len(m.weights)), make([]float64, len(m.weights))
	return m, nil
}

// flatteningWeight is a power of the intensity that randomly placed atoms give one reflection.
func flatteningWeight(f crystal.Formula, wavelength, twoTheta float64) float64 {
	random := RandomIntensity(f, math.Sin(twoTheta*math.Pi/360)/wavelength)
	return math.Pow(random*LorentzPolarization(twoTheta), -flattening)
}

func (m *Misfit) addGroup(weight, intensity float64, seen bool) {
	m.weights, m.target, m.seen = append(m.weights, weight), append(m.target, math.Sqrt(weight*intensity)), append(m.seen, seen)
}

func (m *Misfit) addWindows(o Observation, f crystal.Formula) {
	flat := make([]float64, len(o.Windows))
	typical, peaks := 0.0, 0
	for i, w := range o.Windows {
		if flat[i] = flatteningWeight(f, o.Wavelength, (w.Low+w.High)/2); !w.InNoise {
			typical, peaks = typical+flat[i]*w.Intensity, peaks+1
		}
	}
	modelVariance := modelError * modelError * typical / float64(peaks)
	total := 0.0
	for i, w := range o.Windows {
		intensity, sigma, weight := max(w.Intensity, 0), w.Sigma, flat[i]
		if w.InNoise { // the root of mere noise is far from zero, and a refinement would break symmetry to fit it
			intensity, sigma = max(intensity-sigma, 0), 2*sigma
		}
		if spread := math.Sqrt(intensity+sigma) - math.Sqrt(intensity); modelVariance > 0 {
			weight /= 1 + flat[i]*spread*spread/modelVariance
		}
		m.addGroup(weight, intensity, !w.InNoise)
		total += weight * intensity
	}
	for i := range m.target {
		m.target[i] /= math.Sqrt(max(total, math.SmallestNonzeroFloat64))
	}
}

// Reflections lists the reflections that count. The caller must not change them.
func (m *Misfit) Reflections() []Reflection { return m.reflections }

// Correct multiplies each reflection's calculated intensity by a factor, such as that of thermal
// motion or texture, in place of any earlier one.
func (m *Misfit) Correct(factor func(Reflection) float64) {
	for i, r := range m.reflections {
		m.factors[i] = m.base[i] * factor(r)
	}
}

// Evaluate returns M, between 0 and 1, for atoms at the Cartesian coordinates x. It writes the
// gradient in 1/Å to grad, unless that is nil.
func (m *Misfit) Evaluate(x, grad []float64) float64 {
	m.calculator.Squares(x, m.squares)
	clear(m.current)
	total := 0.0
	for r, g := range m.group {
		intensity := m.factors[r] * m.squares[r]
		m.current[g] += intensity
		total += intensity
	}
	if total == 0 {
		clear(grad)
		return 1
	}
	share := m.explained(total)
	if grad != nil {
		for r, g := range m.group {
			m.slopes[r] = m.factors[r] * (share - m.groupSlopes[g]) * (1 / total)
		}
		m.calculator.Gradient(m.slopes, grad)
	}
	return max(0, 1-share)
}

// explained returns 1 − M = A / total, and leaves the derivatives of A in groupSlopes.
func (m *Misfit) explained(total float64) float64 {
	sum := 0.0
	if !m.hasIntensities {
		for g, seen := range m.seen {
			if seen {
				sum, m.groupSlopes[g] = sum+m.current[g], 1
			}
		}
		return sum / total
	}
	floorShare, byFloor := softness/float64(len(m.current)), 0.0
	for g, target := range m.target {
		if m.groupSlopes[g] = 0; target > 0 {
			amplitude := math.Sqrt(m.current[g] + floorShare*total)
			m.groupSlopes[g] = target / amplitude
			sum, byFloor = sum+target*amplitude, byFloor+floorShare*m.groupSlopes[g]
		}
	}
	for g, slope := range m.groupSlopes {
		m.groupSlopes[g] = sum * (slope + byFloor)
	}
	return sum * sum / total
}

// Terms returns each reflection's |F|² at the last call of Evaluate, and ∂M/∂|F|² at the last call
// with a gradient. The next call overwrites them.
func (m *Misfit) Terms() (squares, slopes []float64) { return m.squares, m.slopes }
