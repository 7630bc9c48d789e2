package symmetry

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/internal/cifwrite"
	"github.com/comlmp/comlmp/crystal/internal/spacegroup"
	"github.com/comlmp/comlmp/crystal/internal/spglib"
)

// wyckoffLetters ends with the letter for Pmmm's 27th position, α.
const wyckoffLetters = "abcdefghijklmnopqrstuvwxyzA"

// symmetrize fills in the sites and the standard cell, and returns each atom's move in Å.
//
// spglib idealizes one atom of each set and copies it. Here the whole set is averaged instead, which
// moves the atoms least and lets their errors cancel.
func (r *Result) symmetrize(s crystal.Structure, d spglib.Dataset, group spacegroup.Group) []crystal.Cart {
	var toStandard crystal.Cell // the vectors of the given cell in units of the standard one
	for i, row := range d.Transformation {
		toStandard[0][i], toStandard[1][i], toStandard[2][i] = row[0], row[1], row[2]
	}
	moves := make([]crystal.Cart, s.Len())
	for _, atoms := range equivalentSets(s, d) {
		positions := make([]crystal.Frac, len(atoms))
		for i, atom := range atoms {
			positions[i] = crystal.Frac(toStandard.Cart(s.Positions[atom]).Add(crystal.Cart(d.Origin)))
		}
		orbit := group.Orbit(r.Standard.Cell, r.meanPosition(group, r.idealPosition(d, s, atoms[0], positions[0]), positions), 0)
		for i, atom := range atoms {
			_, miss := r.nearest(orbit, positions[i])
			moves[atom] = s.Cell.Cart(toStandard.Frac(crystal.Cart(miss)))
		}
		r.addSite(s, d, atoms[0], orbit)
	}
	var elements []crystal.Element
	for _, site := range r.Sites {
		elements = append(elements, site.Element)
	}
	for i, label := range cifwrite.Labels(elements) {
		r.Sites[i].Label = label
	}
	return moves
}

// equivalentSets groups the atoms, by element in order of appearance and then by Wyckoff letter.
func equivalentSets(s crystal.Structure, d spglib.Dataset) [][]int {
	var sets [][]int
	index := map[int]int{}
	for atom, orbit := range d.Orbit {
		if _, known := index[orbit]; !known {
			index[orbit], sets = len(sets), append(sets, nil)
		}
		sets[index[orbit]] = append(sets[index[orbit]], atom)
	}
	elements := s.Formula().Elements()
	slices.SortStableFunc(sets, func(a, b []int) int {
		return cmp.Or(slices.Index(elements, s.Elements[a[0]])-slices.Index(elements, s.Elements[b[0]]), d.Wyckoff[a[0]]-d.Wyckoff[b[0]])
	})
	return sets
}

// idealPosition returns spglib's exact position for an atom, which has the site's full symmetry.
func (r *Result) idealPosition(d spglib.Dataset, s crystal.Structure, atom int, position crystal.Frac) crystal.Frac {
	var alike []crystal.Frac
	for i, t := range d.Types {
		if t == atomType(s, atom) {
			alike = append(alike, d.Positions[i])
		}
	}
	i, _ := r.nearest(alike, position)
	return alike[i]
}

// meanPosition averages over every way of bringing a position back onto the ideal site.
func (r *Result) meanPosition(group spacegroup.Group, ideal crystal.Frac, positions []crystal.Frac) crystal.Frac {
	var sum crystal.Cart
	n := 0.0
	images := make([]crystal.Frac, len(group))
	for _, position := range positions {
		for i, o := range group {
			images[i] = o.Apply(position)
		}
		_, miss := r.nearest(images, ideal)
		sum, n = sum.Add(crystal.Cart(miss)), n+1
	}
	mean := crystal.Cart(ideal).Add(sum.Scale(1 / n))
	// The operations that fix the ideal site take the mean onto the special position.
	sum, n = crystal.Cart{}, 0
	for _, o := range group {
		if spacegroup.Separation(r.Standard.Cell, o.Apply(ideal), ideal) < 1e-4 {
			sum, n = sum.Add(crystal.Cart(spacegroup.Offset(crystal.Frac(mean), o.Apply(crystal.Frac(mean))))), n+1
		}
	}
	return crystal.Frac(mean.Add(sum.Scale(1 / n)))
}

// nearest returns the candidate closest to a position in the standard cell, and the step to it.
func (r *Result) nearest(candidates []crystal.Frac, from crystal.Frac) (index int, step crystal.Frac) {
	least := math.Inf(1)
	for i, f := range candidates {
		if distance := spacegroup.Separation(r.Standard.Cell, from, f); distance < least {
			index, least = i, distance
		}
	}
	return index, spacegroup.Offset(from, candidates[index])
}

// addSite represents an orbit by its simplest position.
func (r *Result) addSite(s crystal.Structure, d spglib.Dataset, atom int, orbit []crystal.Frac) {
	slices.SortStableFunc(orbit, func(a, b crystal.Frac) int { return cmp.Compare(awkwardness(a), awkwardness(b)) })
	r.Sites = append(r.Sites, Site{
		Element: s.Elements[atom], Position: orbit[0], Occupancy: s.Occupancy(atom), Multiplicity: len(orbit),
		Wyckoff: wyckoffLetters[d.Wyckoff[atom]:][:1], Symmetry: d.SiteSymmetry[atom],
	})
	for _, position := range orbit {
		r.Standard.Elements, r.Standard.Positions = append(r.Standard.Elements, s.Elements[atom]), append(r.Standard.Positions, position)
		if s.Occupancies != nil {
			r.Standard.Occupancies = append(r.Standard.Occupancies, s.Occupancies[atom])
		}
	}
}

// awkwardness favours the forms that tables list first: equal coordinates, as in (x,x,z), then zeros
// in the later places, as in (x,0,0), then small numbers.
func awkwardness(f crystal.Frac) (sum float64) {
	for axis, v := range f {
		if axis > 0 && math.Abs(v-f[axis-1]) > 1e-9 {
			sum += 1000
		}
		if v != 0 {
			sum += 100 + 10*float64(axis) + v*(1-1e-3*float64(axis))
		}
	}
	return sum
}
