package rietveld

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/powder/internal/leastsquares"
)

// An Outcome is a refined model with the covariance of its parameters.
type Outcome struct {
	*Model
	free       []id
	covariance leastsquares.Covariance
}

// Outcome linearizes the model once more.
func (m *Model) Outcome() Outcome {
	l := m.linearize()
	return Outcome{m, l.free, l.equations.Covariance()}
}

// Parameters counts those that were refined.
func (o Outcome) Parameters() int { return len(o.free) }

// estimate returns a smooth function of some parameters, and its standard uncertainty.
func (o Outcome) estimate(f func(values []float64) float64, on ...id) (value, sigma float64) {
	value = f(o.values)
	gradient, varies := make([]float64, len(o.free)), false
	for _, k := range on {
		n, isFree := slices.BinarySearch(o.free, k)
		if !isFree {
			continue
		}
		at := o.values[k]
		step := 1e-3 * o.sigma(k)
		o.values[k] = at + step
		above := f(o.values)
		o.values[k] = at - step
		below := f(o.values)
		if o.values[k] = at; math.Abs(above-below) > 1e-13*max(1, math.Abs(value)) { // more than rounding
			gradient[n], varies = (above-below)/(2*step), true
		}
	}
	if !varies {
		return value, 0
	}
	return value, o.covariance.SigmaOf(gradient)
}

// sigma returns the standard uncertainty of a parameter, or 0 if it is held.
func (o Outcome) sigma(k id) float64 {
	if n, isFree := slices.BinarySearch(o.free, k); isFree {
		return o.covariance.Sigma(n, n+1)
	}
	return 0
}

// restrained reports whether the restraint on a parameter has at least half as much say as the data.
func (o Outcome) restrained(k id) bool {
	return o.isFree(k) && o.sigma(k) > o.parameters[k].Sigma/math.Sqrt(3)
}

// Structure returns a refined phase, in the cell of the first scan.
func (o Outcome) Structure(phase int) symmetry.Refined {
	c := o.scans[0].contributions[phase]
	plain := c.refined(c.cell(o.values), o.values)
	r := symmetry.Refined{Group: plain.Group, Standard: plain.Standard, Operations: plain.Operations, Sites: make([]symmetry.RefinedSite, len(plain.Sites))}
	for i := range r.Cell {
		r.Cell[i], r.CellSigma[i] = o.estimate(func(v []float64) float64 { return c.cell(v).Parameters()[i] }, c.strain...)
	}
	_, r.VolumeSigma = o.estimate(func(v []float64) float64 { return c.cell(v).Volume() }, c.strain...)
	for _, s := range c.sites {
		site := symmetry.RefinedSite{Riding: s.riding}
		site.B, site.BSigma = o.estimate(func(v []float64) float64 { return v[s.b] + v[c.overallB] }, s.b, c.overallB)
		for axis := range site.PositionSigma {
			_, site.PositionSigma[axis] = o.estimate(func(v []float64) float64 { return s.position(v)[axis] }, s.moves...)
		}
		for n, k := range s.members {
			if site.Site, site.OccupancySigma = plain.Sites[k], 0; n < 2 {
				site.OccupancySigma = o.sigma(s.occupancy)
			}
			r.Sites[k] = site
		}
	}
	r.Bonds = o.bonds(c)
	return r
}

// bonds lists the first shell of each site. A bond between unlike atoms stands under the larger one.
func (o Outcome) bonds(c *contribution) (bonds []symmetry.Bond) {
	atoms := c.atoms()
	s := c.skeleton(atoms, c.cell(o.values), o.values)
	label := func(a atom) string { return c.Sites[a.site.members[0]].Label }
	for i, near := range s.Neighbours(s.BondReach()) {
		if atoms[i].operation != 0 {
			continue
		}
		for _, n := range s.FirstShell(i, near) {
			from, to := atoms[i], atoms[n.Index]
			if larger := s.Elements[n.Index]; larger.CovalentRadius() > s.Elements[i].CovalentRadius() {
				continue
			}
			var cells crystal.Cart
			for axis, step := range s.Cell.Frac(n.Vector) {
				cells[axis] = math.Round(s.Positions[i][axis] + step - s.Positions[n.Index][axis])
			}
			bond := symmetry.Bond{From: label(from), To: label(to), Symmetry: fmt.Sprintf("%d_%.0f%.0f%.0f", to.operation+1, 5+cells[0], 5+cells[1], 5+cells[2])}
			bond.Length, bond.Sigma = o.estimate(func(v []float64) float64 {
				end := crystal.Cart(apply(c.Operations[to.operation], to.site.position(v))).Add(cells)
				return c.cell(v).Cart(crystal.Frac(end.Sub(crystal.Cart(from.site.position(v))))).Norm()
			}, slices.Concat(from.site.moves, to.site.moves, c.strain)...)
			if from.site.riding || to.site.riding {
				bond.Length, bond.Sigma = math.Round(100*bond.Length)/100, 0
			}
			bonds = append(bonds, bond)
		}
	}
	return bonds
}

// Moved returns the farthest that an atom of a phase has moved, in Å.
func (o Outcome) Moved(phase int) (farthest float64) {
	p := o.phases[phase]
	for _, s := range p.sites {
		farthest = max(farthest, p.separation(s.start, s.position(o.values)))
	}
	return farthest
}

// WeightFraction returns a phase's share of the crystalline mass, from the first scan (Hill and Howard,
// J. Appl. Cryst. 20, 467, 1987).
func (o Outcome) WeightFraction(phase int) (fraction, sigma float64) {
	if len(o.phases) == 1 {
		return 1, 0
	}
	if !slices.ContainsFunc(o.scans[0].contributions, func(c *contribution) bool { return o.values[c.scale] > 0 }) {
		return 0, 0
	}
	var on []id
	for _, c := range o.scans[0].contributions {
		on = append(on, c.scale)
		for _, s := range c.sites {
			on = append(on, s.occupancy)
		}
	}
	return o.estimate(func(v []float64) float64 {
		var own, total float64
		for n, c := range o.scans[0].contributions {
			weight := v[c.scale] * c.mass(v) * c.cell(v).Volume()
			if total += weight; n == phase {
				own = weight
			}
		}
		return own / total
	}, on...)
}

func (p *phase) mass(values []float64) (mass float64) {
	for _, s := range p.sites {
		for n, k := range s.members {
			occupancy, _ := p.occupancyOf(s, n, values)
			mass += float64(s.multiplicity) * occupancy * p.Sites[k].Element.Mass()
		}
	}
	return mass
}

// Restraints says which parts of the structures the data do not determine.
func (o Outcome) Restraints() (notes []string) {
	for n, p := range o.phases {
		list := func(what string, is func(*site) bool) {
			var labels []string
			for _, s := range p.sites {
				if is(s) {
					labels = append(labels, p.Sites[s.members[0]].Label)
				}
			}
			if len(labels) > 0 {
				notes = append(notes, o.about(n)+fmt.Sprintf(what, strings.Join(labels, ", ")))
			}
		}
		list("the data say little about the position of %s, which is restrained to its start", func(s *site) bool { return slices.ContainsFunc(s.moves, o.restrained) })
		list("the data say little about B of %s, which is restrained to the overall B", func(s *site) bool { return o.restrained(s.b) })
		list("B of %s is held at its lower bound", func(s *site) bool { return o.isFree(s.b) && o.values[s.b] <= minB*1.001 })
		list("the data say little about the occupancy of %s, which is restrained to its start", func(s *site) bool { return o.restrained(s.occupancy) })
		list("hydrogen is not refined, but rides on the atom it is bonded to (%s)", func(s *site) bool { return s.riding })
	}
	return notes
}
