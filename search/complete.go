package search

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/contents"
	"github.com/comlmp/comlmp/search/internal/hydrogen"
	"github.com/comlmp/comlmp/search/internal/trial"
)

// This file completes a structure from a search with symmetry: with its hydrogen, the further
// elements of its shared sites, and its texture.

// exactSymmetry returns that of a structure whose trial has settled its space group.
func exactSymmetry(r trial.Result) symmetry.Result {
	// A cell that is only nearly of the group's shape needs the larger tolerances.
	var found symmetry.Result
	for _, tolerance := range []float64{0.003, 0.03, 0.15} {
		if next, err := symmetry.Find(r.Structure, tolerance); err == nil && (found.Sites == nil || next.Group.Number == r.Solution.Group) {
			if found = next; found.Group.Number >= r.Solution.Group {
				break
			}
		}
	}
	if found.Sites == nil {
		return withoutSymmetry(r.Structure)
	}
	return found
}

// complete describes the candidate from a trial's solution, and returns its whole structure.
func (c *Candidate) complete(p trial.Problem, r trial.Result) symmetry.Result {
	found, filling := exactSymmetry(r), p.Plan.Contents[r.Solution.Contents]
	cells := float64(found.Standard.Len()) / float64(r.Structure.Len())
	c.Score, c.Strain, c.Parameters = r.Solution.Score, r.Solution.Strain, r.Solution.Parameters
	if t := r.Solution.Texture; t != nil {
		c.Texture = &Texture{Planes: planesAcross(t.Axis, r.Structure.Cell), March: t.March}
	}
	if filling.Hydrogen > 0 {
		found, c.Hydrogen = withHydrogen(found, filling, cells)
	}
	c.Sites, c.Distances = describeSites(found)
	var whole crystal.Composition
	for _, s := range filling.Species {
		whole = whole.Plus(cells*float64(s.Count), occupants(s)...)
		for i, site := range c.Sites {
			if site.Element == s.Element() && (len(s.Occupants) > 1 || s.Occupants[0].Occupancy < 1) {
				c.Sites[i].Occupants = occupants(s)
			}
		}
	}
	if filling.Hydrogen > 0 {
		whole = whole.Plus(cells, crystal.Share{Element: hydrogenElement, Amount: filling.Hydrogen})
	}
	_, c.Z = found.Standard.Formula().Reduced()
	if f, ok := whole.Whole(); ok {
		_, c.Z = f.Reduced()
	}
	c.Formula, c.Density = crystal.Composition(nil).Plus(1/float64(c.Z), whole...).String(), density(whole, found.Standard.Cell)
	return withOccupants(found, c.Sites)
}

func occupants(s potentials.Species) (c crystal.Composition) {
	for _, o := range s.Occupants {
		c = append(c, crystal.Share{Element: o.Element, Amount: o.Occupancy})
	}
	return c
}

// withHydrogen adds it if its places are clear, and says what was done.
func withHydrogen(found symmetry.Result, filling contents.Contents, cells float64) (symmetry.Result, string) {
	s, err := hydrogen.Place(found, filling.Species, cells*filling.Hydrogen)
	if err != nil {
		return found, "left out: " + err.Error()
	}
	added, err := symmetry.Find(s, 1e-3)
	if err != nil || added.Group.Number != found.Group.Number {
		return found, "left out: it would lower the symmetry"
	}
	added.Shift = found.Shift
	return added, "calculated from bond valences and geometry, not seen in the data"
}

// withOccupants gives each element of a shared site an entry of its own, at the same position.
func withOccupants(found symmetry.Result, sites []Site) symmetry.Result {
	if !slices.ContainsFunc(sites, func(s Site) bool { return s.Occupants != nil }) {
		return found
	}
	out, atom, labels := found, 0, map[crystal.Element]int{}
	out.Sites, out.Standard = nil, crystal.Structure{Cell: found.Standard.Cell}
	for i, site := range found.Sites {
		shares := sites[i].Occupants
		if shares == nil {
			shares = crystal.Composition{{Element: site.Element, Amount: 1}}
		}
		for _, share := range shares {
			labels[share.Element]++
			site.Element, site.Occupancy, site.Label = share.Element, share.Amount, share.Element.String()+strconv.Itoa(labels[share.Element])
			out.Sites = append(out.Sites, site)
			for _, position := range found.Standard.Positions[atom : atom+site.Multiplicity] {
				s := &out.Standard
				s.Elements, s.Positions, s.Occupancies = append(s.Elements, site.Element), append(s.Positions, position), append(s.Occupancies, site.Occupancy)
			}
		}
		atom += site.Multiplicity
	}
	return out
}

// planesAcross returns the lowest Miller indices of planes that lie nearly at right angles to an axis.
func planesAcross(axis crystal.Cart, cell crystal.Cell) (hkl [3]int) {
	const largest, closeEnough = 6, 0.998
	along := crystal.Cart{axis.Dot(cell[0]), axis.Dot(cell[1]), axis.Dot(cell[2])}
	top := slices.MaxFunc(along[:], func(a, b float64) int { return int(1e6 * (math.Abs(a) - math.Abs(b))) })
	for n := 1.0; n <= largest; n++ {
		var indices crystal.Frac
		for i, v := range along {
			indices[i] = math.Round(n * v / top)
			hkl[i] = int(indices[i])
		}
		if normal := cell.Reciprocal().Cart(indices); math.Abs(normal.Dot(axis)) > closeEnough*normal.Norm() {
			break
		}
	}
	return hkl
}

// String describes the texture, as in "March–Dollase coefficient 0.62 for the planes (0 0 1) of the searched cell".
func (t Texture) String() string {
	return fmt.Sprintf("March–Dollase coefficient %.2f for the planes (%d %d %d) of the searched cell", t.March, t.Planes[0], t.Planes[1], t.Planes[2])
}
