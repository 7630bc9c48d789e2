package rietveld

import (
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
)

// An atom is one image of a site in the cell.
type atom struct {
	site      *site
	operation int // of phase.Operations
}

// atoms lists the distinct images of each site in turn, the site itself first.
func (p *phase) atoms() (atoms []atom) {
	for _, s := range p.sites {
		var seen []crystal.Frac
		for k, o := range p.Operations {
			image := apply(o, s.start)
			if !slices.ContainsFunc(seen, func(f crystal.Frac) bool { return p.separation(f, image) < 1e-4 }) {
				seen, atoms = append(seen, image), append(atoms, atom{s, k})
			}
		}
	}
	return atoms
}

// skeleton has the main element of each atom, at positions that are not wrapped.
func (p *phase) skeleton(atoms []atom, cell crystal.Cell, values []float64) crystal.Structure {
	s := crystal.Structure{Cell: cell}
	for _, a := range atoms {
		s.Elements = append(s.Elements, p.Sites[a.site.members[0]].Element)
		s.Positions = append(s.Positions, apply(p.Operations[a.operation], a.site.position(values)))
		s.Occupancies = append(s.Occupancies, p.Sites[a.site.members[0]].Occupancy)
	}
	return s
}

// moveRiders moves each riding hydrogen as far as the atom that it started on has moved.
func (m *Model) moveRiders() {
	const longestBond = 1.3 // Å
	for _, p := range m.phases {
		if !slices.ContainsFunc(p.sites, func(s *site) bool { return s.riding }) {
			continue
		}
		cell, atoms := p.Standard.Cell, p.atoms()
		start, now := p.skeleton(atoms, cell, make([]float64, len(m.values))), p.skeleton(atoms, cell, m.values)
		for i, near := range start.Neighbours(longestBond) {
			s := atoms[i].site
			k := slices.IndexFunc(near, func(n crystal.Neighbour) bool { return !atoms[n.Index].site.riding })
			if !s.riding || atoms[i].operation != 0 || k < 0 {
				continue
			}
			move := cell.Cart(now.Positions[near[k].Index]).Sub(cell.Cart(start.Positions[near[k].Index]))
			for n, d := range s.directions {
				m.values[s.moves[n]] = move.Dot(cell.Cart(d))
			}
		}
	}
}

// refined returns the phase's symmetry with the present cell, positions and occupancies.
func (p *phase) refined(cell crystal.Cell, values []float64) symmetry.Result {
	r := symmetry.Result{Group: p.Group, Operations: p.Operations, Sites: slices.Clone(p.Sites), Standard: crystal.Structure{Cell: cell}}
	siteOf := make([]*site, len(p.Sites))
	for _, s := range p.sites {
		for n, k := range s.members {
			r.Sites[k].Position, siteOf[k] = s.position(values), s
			r.Sites[k].Occupancy, _ = p.occupancyOf(s, n, values)
		}
	}
	atoms := p.atoms()
	for k, member := range r.Sites {
		for _, a := range atoms {
			if a.site != siteOf[k] {
				continue
			}
			r.Standard.Elements = append(r.Standard.Elements, member.Element)
			r.Standard.Positions = append(r.Standard.Positions, apply(p.Operations[a.operation], member.Position).Wrap())
			if p.Standard.Occupancies != nil {
				r.Standard.Occupancies = append(r.Standard.Occupancies, member.Occupancy)
			}
		}
	}
	r.Symmetrized = r.Standard
	return r
}
