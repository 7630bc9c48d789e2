package rietveld

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/powder/internal/lattice"
)

// The restraints on a structure, as standard deviations about its start, and its bounds.
const (
	positionSigma  = 0.06 // Å, along each direction
	maxAtomStep    = 0.25
	startB         = 0.8 // Å²
	overallBSigma  = 1.5
	siteBSigma     = 0.7
	minB, maxB     = 0.05, 20.0
	hydrogenB      = 3.0
	occupancySigma = 0.1
	// samePlace is the distance in Å within which atoms share a site.
	samePlace = 0.02
)

const hydrogen crystal.Element = 1

// A phase is a crystal structure with its parameters.
type phase struct {
	symmetry.Result
	// operations has one for each rotation, and only the proper ones if the origin is a centre of symmetry.
	operations []symmetry.Operation
	centric    bool
	modes      []*mat.Dense // of strain
	sites      []*site
	overallB   id
	// minor phases show too little for their structure to be refined.
	minor bool
}

// A site is a position of the asymmetric unit, with all the elements that share it.
type site struct {
	members      []int // of Result.Sites, the most abundant first
	start        crystal.Frac
	multiplicity int
	// directions are those that the site's symmetry leaves open, each 1 Å long, and moves go along them.
	directions []crystal.Frac
	moves      []id
	b          id
	// occupancy is that of the first member. What it gains, the second loses.
	occupancy id
	// riding marks hydrogen that follows its nearest atom.
	riding bool
}

func newPhase(t *table, found symmetry.Result, hydrogenRides bool) *phase {
	p := &phase{Result: found, overallB: t.addBounded(overallB, 0, overallBSigma, minB-startB, maxB, 2)}
	p.chooseOperations()
	p.groupSites()
	heaviest := slices.MaxFunc(p.sites, func(a, b *site) int { return cmp.Compare(p.electrons(a), p.electrons(b)) })
	for _, s := range p.sites {
		s.riding = hydrogenRides && p.Sites[s.members[0]].Element == hydrogen
		var floating []crystal.Cart // a polar group leaves the origin open, so one site pins it
		if s == heaviest {
			floating = p.invariantDirections(p.Operations, nil)
		}
		for _, d := range p.invariantDirections(p.stabilizer(s.start), floating) {
			s.directions = append(s.directions, p.Standard.Cell.Frac(d))
			s.moves = append(s.moves, t.addBounded(Coordinates, 0, positionSigma, math.Inf(-1), math.Inf(1), maxAtomStep))
		}
		s.b, s.occupancy = t.addBounded(SiteB, startB, siteBSigma, minB, maxB, 2), none
		if first := p.Sites[s.members[0]].Occupancy; s.riding {
			t.lock(s.moves...)
			t.fix(s.b, hydrogenB)
		} else if len(s.members) > 1 {
			s.occupancy = t.addBounded(Occupancies, first, occupancySigma, 0, first+p.Sites[s.members[1]].Occupancy, 0.3)
		} else if first < 1 {
			s.occupancy = t.addBounded(Occupancies, first, occupancySigma, 0, 1, 0.3)
		}
	}
	return p
}

func (p *phase) chooseOperations() {
	inversion := symmetry.Operation{Rotation: [3][3]int{{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}}}
	p.centric = slices.Contains(p.Operations, inversion)
	var rotations [][3][3]int
	for _, o := range p.Operations {
		if !slices.Contains(rotations, o.Rotation) && (!p.centric || determinant(o.Rotation) > 0) {
			rotations, p.operations = append(rotations, o.Rotation), append(p.operations, o)
		}
	}
	p.modes = lattice.StrainModesOfGroup(p.Standard.Cell, rotations)
}

func (p *phase) groupSites() {
	for k, member := range p.Sites {
		shared := slices.IndexFunc(p.sites, func(s *site) bool {
			return member.Occupancy < 1 && s.multiplicity == member.Multiplicity &&
				slices.ContainsFunc(p.Operations, func(o symmetry.Operation) bool { return p.separation(apply(o, member.Position), s.start) < samePlace })
		})
		if shared < 0 {
			shared, p.sites = len(p.sites), append(p.sites, &site{start: member.Position, multiplicity: member.Multiplicity})
		}
		p.sites[shared].members = append(p.sites[shared].members, k)
	}
	for _, s := range p.sites {
		slices.SortStableFunc(s.members, func(a, b int) int { return cmp.Compare(p.Sites[b].Occupancy, p.Sites[a].Occupancy) })
	}
}

func (p *phase) electrons(s *site) (sum float64) {
	for _, k := range s.members {
		sum += float64(p.Sites[k].Element) * p.Sites[k].Occupancy
	}
	return sum
}

// stabilizer returns the operations that leave a position where it is.
func (p *phase) stabilizer(position crystal.Frac) []symmetry.Operation {
	return slices.DeleteFunc(slices.Clone(p.Operations), func(o symmetry.Operation) bool { return p.separation(apply(o, position), position) > 1e-4 })
}

// invariantDirections returns an orthonormal basis of the vectors that no operation of a group turns,
// and that are normal to some others.
func (p *phase) invariantDirections(group []symmetry.Operation, normalTo []crystal.Cart) []crystal.Cart {
	basis := slices.Clone(normalTo)
	for _, axis := range []crystal.Frac{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}} {
		var mean crystal.Cart
		for _, o := range group {
			mean = mean.Add(p.Standard.Cell.Cart(rotate(o.Rotation, axis)).Scale(1 / float64(len(group))))
		}
		for _, earlier := range basis {
			mean = mean.Sub(earlier.Scale(mean.Dot(earlier)))
		}
		if mean.Norm() > 1e-3 {
			basis = append(basis, mean.Scale(1/mean.Norm()))
		}
	}
	return basis[len(normalTo):]
}

// separation is the distance in Å between the nearest images of two positions that lie close.
func (p *phase) separation(a, b crystal.Frac) float64 {
	for i := range a {
		a[i] -= b[i] + math.Round(a[i]-b[i])
	}
	return p.Standard.Cell.Cart(a).Norm()
}

func (s *site) position(values []float64) crystal.Frac {
	position := crystal.Cart(s.start)
	for k, d := range s.directions {
		position = position.Add(crystal.Cart(d).Scale(values[s.moves[k]]))
	}
	return crystal.Frac(position)
}

// occupancyOf returns that of the site's nth member, and its derivative by the site's parameter.
func (p *phase) occupancyOf(s *site, n int, values []float64) (occupancy, slope float64) {
	occupancy = p.Sites[s.members[n]].Occupancy
	if s.occupancy == none || n > 1 {
		return occupancy, 0
	}
	slope = float64(1 - 2*n)
	return max(0, occupancy+slope*(values[s.occupancy]-p.Sites[s.members[0]].Occupancy)), slope
}

// structural lists the parameters on which the structure factors depend, in the order of their slopes.
func (p *phase) structural() []id {
	ids := []id{p.overallB}
	for _, s := range p.sites {
		ids = append(append(ids, s.moves...), s.b, s.occupancy)
	}
	return ids
}

func rotate(r [3][3]int, f crystal.Frac) (image crystal.Frac) {
	for i, row := range r {
		image[i] = float64(row[0])*f[0] + float64(row[1])*f[1] + float64(row[2])*f[2]
	}
	return image
}

func apply(o symmetry.Operation, f crystal.Frac) crystal.Frac {
	return crystal.Frac(crystal.Cart(rotate(o.Rotation, f)).Add(crystal.Cart(o.Translation)))
}

func determinant(r [3][3]int) int {
	return r[0][0]*(r[1][1]*r[2][2]-r[1][2]*r[2][1]) - r[0][1]*(r[1][0]*r[2][2]-r[1][2]*r[2][0]) + r[0][2]*(r[1][0]*r[2][1]-r[1][1]*r[2][0])
}
