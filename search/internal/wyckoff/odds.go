package wyckoff

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/potentials"
)

// An atom that is near a symmetry element clashes with its own image, unless it lies right on it. So
// each element takes about the share of the atoms that its surroundings have of the volume. These
// are a ball in Å³ around a point, a rod in Å² around a line, and a slab in Å around a plane. They are
// a quarter of what the sizes of atoms would give, as a search leaves a wrong special position far less
// readily than a wrong general one.
var surroundings = [3]float64{2, 0.9, 0.5}

// Large cations like symmetric sites. Cations with up to mostTetrahedral neighbours, and anions, seldom
// lie on a centre of symmetry.
const (
	mostTetrahedral                         = 4.6
	largeCationOdds, anionOdds, centralOdds = 3, 0.5, 0.03
)

// weighPositions sets the odds of the positions.
func (m *model) weighPositions(wyckoff []symmetry.WyckoffPosition) {
	shares, general := make([]float64, len(wyckoff)), 1.0
	for i := 1; i < len(wyckoff); i++ {
		p := &m.positions[i]
		shares[i] = min(0.85, float64(wyckoff[i].Copies)*m.extent(p)*surroundings[len(p.axes)]/m.cell.Volume())
		general *= 1 - shares[i]
	}
	shares[0] = max(general, 0.02)
	for i := range m.positions {
		p := &m.positions[i]
		for k, s := range m.Species {
			p.expected = append(p.expected, float64(m.counts[k])*shares[i]/float64(p.multiplicity())*m.liking(s, p))
		}
	}
	// The numbers of sites follow Poisson's law, but for the condition on their atoms.
	for k, count := range m.counts {
		ways := make([]float64, count+1)
		ways[0] = 1
		for n := 1; n <= count; n++ {
			for i := range m.positions {
				ways[n] += m.positions[i].oddsAmong(k, n, ways) / float64(n)
			}
		}
		m.ways = append(m.ways, ways)
	}
}

// oddsAmong returns the odds that one of n atoms of a species lies on the position.
func (p *position) oddsAmong(species, n int, ways []float64) float64 {
	if p.multiplicity() > n {
		return 0
	}
	return float64(p.multiplicity()) * p.expected[species] * ways[n-p.multiplicity()]
}

// oddity is the logarithm of the odds against a state's set of positions.
func (s *state) oddity() float64 {
	sum := 0.0
	for k, ways := range s.ways {
		sum += math.Log(ways[s.counts[k]])
	}
	for i, site := range s.sites {
		alike := 1.0
		for _, other := range s.sites[:i] {
			if other.position == site.position && other.species == site.species {
				alike++
			}
		}
		sum -= math.Log(site.expected[site.species] / alike)
	}
	return sum
}

// extent returns the length of a line or the area of a plane in one cell, or 1 for a point.
func (m *model) extent(p *position) float64 {
	const farthest = 3
	var direction crystal.Cart
	basis, scale := m.cell, 1.0
	switch len(p.axes) {
	case 0:
		return 1
	case 1:
		direction = p.axes[0]
	default:
		basis, direction, scale = m.reciprocal, p.axes[0].Cross(p.axes[1]), m.cell.Volume()
	}
	shortest := math.Inf(1)
	for n := 1; n <= 171; n++ { // half of the indices up to farthest
		v := basis.Cart(crystal.Frac{float64((171+n)/49 - farthest), float64((171+n)/7%7 - farthest), float64((171+n)%7 - farthest)})
		if v.Cross(direction).Norm() < 0.02*v.Norm() {
			shortest = min(shortest, v.Norm())
		}
	}
	return shortest * scale
}

func (m *model) liking(s potentials.Species, p *position) float64 {
	switch neighbours := s.Coordination(); {
	case len(p.axes) > 1 || s.State() == 0:
		return 1
	case neighbours > mostTetrahedral:
		return largeCationOdds
	case neighbours > 0 && m.isCentre(p):
		return centralOdds
	case neighbours > 0:
		return 1
	}
	return anionOdds
}

func (m *model) isCentre(p *position) bool {
	for _, o := range m.positions[0].images {
		if trace := o.rotation[0][0] + o.rotation[1][1] + o.rotation[2][2]; trace < -2.9 && len(p.axes) == 0 {
			return m.shortest(o.apply(&p.point).Sub(p.point)).Norm() < 1e-6
		}
	}
	return false
}
