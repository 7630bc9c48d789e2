package trial

import (
	"math"
	"slices"
	"sort"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd"
)

type misfitGroup struct {
	weight, target, observed, sigma, count, unit float64
	seen                                         bool
}

// misfit compares calculated and observed amplitudes, group by group.
type misfit struct {
	calculator       *xrd.Calculator
	groups           []misfitGroup
	group            []int
	scale            []float64
	squares, u, dudg []float64
	mu               float64
}

func newMisfit(s crystal.Structure, o xrd.Observation, tilt, mu, b float64) (*misfit, error) {
	all, err := xrd.Reflections(s.Cell, o.Wavelength, o.Range)
	if err != nil {
		return nil, err
	}
	m := &misfit{mu: mu}
	if o.HasIntensities {
		m.mu = tune("mui", 1)
	}
	var kept []xrd.Reflection
	last := -1
	for _, r := range all {
		if slices.ContainsFunc(o.Excluded, func(i xrd.Interval) bool { return i.Contains(r.TwoTheta) }) {
			continue
		}
		w := sort.Search(len(o.Windows), func(i int) bool { return o.Windows[i].High >= r.TwoTheta })
		if w == len(o.Windows) || !o.Windows[w].Contains(r.TwoTheta) {
			m.groups, last = append(m.groups, misfitGroup{}), -1
		} else if w != last {
			win := o.Windows[w]
			m.groups, last = append(m.groups, misfitGroup{observed: max(0, win.Intensity), sigma: win.Sigma, seen: !win.InNoise}), w
		}
		sin := 0.5 / r.D
		random := 0.0
		for _, term := range s.Formula() {
			f := xrd.FormFactor(term.Element, sin)
			random += float64(term.Count) * f * f
		}
		a := xrd.LorentzPolarization(r.TwoTheta) * math.Exp(-2*b*sin*sin)
		g := &m.groups[len(m.groups)-1]
		g.count++
		g.unit += a * random
		kept, m.group, m.scale = append(kept, r), append(m.group, len(m.groups)-1), append(m.scale, a)
	}
	total, count := 0.0, 0.0
	for i := range m.groups {
		g := &m.groups[i]
		g.unit /= g.count
		total += g.observed / g.unit
		count += g.count
	}
	norm := 0.0
	for i := range m.groups {
		g := &m.groups[i]
		g.weight = math.Pow(g.unit, tilt)
		if total > 0 {
			u, su := g.observed/g.unit*count/total, g.sigma/g.unit*count/total
			e := (math.Sqrt(u+su) - math.Sqrt(u)) / tune("sig0", 0.5)
			g.weight /= 1 + e*e
			g.target = math.Sqrt(u)
		}
		if !o.HasIntensities {
			g.target = 0
			if g.seen {
				g.target = math.Pow(g.count/g.unit, 0) * math.Pow(g.count, tune("mpow", 0.5))
			}
		}
		norm += g.weight * g.target * g.target
	}
	for i := range m.groups {
		m.groups[i].target /= math.Sqrt(norm)
	}
	for r, g := range m.group {
		m.scale[r] /= m.groups[g].unit
	}
	m.calculator = xrd.NewCalculator(s.Cell, s.Elements, kept)
	m.squares, m.u, m.dudg = make([]float64, len(kept)), make([]float64, len(m.groups)), make([]float64, len(m.groups))
	return m, nil
}

func (m *misfit) Evaluate(x, gradient []float64) float64 {
	m.calculator.Squares(x, m.squares)
	clear(m.u)
	for r, g := range m.group {
		m.u[g] += m.scale[r] * m.squares[r]
	}
	total, seen, overlap := 1e-300, 0.0, 0.0
	const soft = 1e-4
	for i := range m.groups {
		g := &m.groups[i]
		total += g.weight * m.u[i]
		if g.seen {
			seen += g.weight * m.u[i]
		}
		if g.target > 0 {
			overlap += g.weight * g.target * math.Sqrt(m.u[i]+soft)
		}
	}
	share := ((1-m.mu)*seen + m.mu*overlap*overlap) / total
	if gradient == nil {
		return 1 - share
	}
	for i := range m.groups {
		g := &m.groups[i]
		d := -share
		if g.seen {
			d += 1 - m.mu
		}
		if g.target > 0 {
			d += m.mu * overlap * g.target / math.Sqrt(m.u[i]+soft)
		}
		m.dudg[i] = -d * g.weight / total
	}
	for r, g := range m.group {
		m.squares[r] = m.scale[r] * m.dudg[g]
	}
	m.calculator.Gradient(m.squares, gradient)
	return 1 - share
}
