package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/search"
)

// onFace is how close to a face of the cell, in Å, an atom is shown on the opposite face too.
const onFace = 0.05

// model is a ball-and-stick picture of one cell.
type model struct {
	Cell crystal.Cell `json:"cell"`
	// Atoms has x, y and z in Å, and the index in Sites, of each.
	Atoms []numbers   `json:"atoms"`
	Sites []string    `json:"sites"`
	Bonds [][2]int    `json:"bonds"`
	Kinds []modelKind `json:"kinds"`
	// KindOf gives each site its index in Kinds.
	KindOf []int `json:"kindOf"`
}

type modelKind struct {
	Element crystal.Element `json:"element"`
	Radius  float64         `json:"radius"`
}

// image is an atom of the structure, moved by whole cells.
type image struct {
	atom int
	by   [3]int
}

// newModel shows the atoms of the cell and of its faces, and the ligands outside that complete their
// coordination. Of two bonded atoms the one with the smaller covalent radius counts as the ligand.
func newModel(c search.Candidate) model {
	s, siteOf := c.Symmetrized.Wrapped(), siteIndices(c.Sites)
	shells := firstShells(s, c.Sites, siteOf)
	m := model{Cell: s.Cell, Bonds: [][2]int{}}
	m.nameSites(c.Sites)

	var shown []image
	place := map[image]int{}
	show := func(i image) {
		if _, ok := place[i]; !ok {
			place[i], shown = len(shown), append(shown, i)
		}
	}
	for _, i := range imagesInCell(s) {
		show(i)
	}
	for _, centre := range slices.Clone(shown) {
		for _, n := range shells[centre.atom] {
			if s.Elements[n.atom].CovalentRadius() < s.Elements[centre.atom].CovalentRadius() {
				show(n.seenFrom(centre))
			}
		}
	}
	for from, i := range shown {
		p := s.Cell.Cart(i.position(s))
		m.Atoms = append(m.Atoms, numbers{rounded(p[0], 2), rounded(p[1], 2), rounded(p[2], 2), float64(siteOf[i.atom])})
		for _, n := range shells[i.atom] {
			if to, ok := place[n.seenFrom(i)]; ok {
				m.Bonds = append(m.Bonds, [2]int{min(from, to), max(from, to)})
			}
		}
	}
	slices.SortFunc(m.Bonds, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	m.Bonds = slices.Compact(m.Bonds)
	return m
}

func (m *model) nameSites(sites []search.Site) {
	for _, site := range sites {
		kind := modelKind{site.Element, site.Element.CovalentRadius()}
		if !slices.Contains(m.Kinds, kind) {
			m.Kinds = append(m.Kinds, kind)
		}
		m.Sites, m.KindOf = append(m.Sites, site.Label), append(m.KindOf, slices.Index(m.Kinds, kind))
	}
}

// siteIndices gives the site of each atom of a standard cell, which has the images of each site in turn.
func siteIndices(sites []search.Site) (siteOf []int) {
	for i, site := range sites {
		multiplicity, _ := strconv.Atoi(strings.TrimRightFunc(site.Wyckoff, unicode.IsLetter))
		siteOf = append(siteOf, slices.Repeat([]int{i}, multiplicity)...)
	}
	return siteOf
}

// firstShells finds the neighbours that the sites count, so that the picture agrees with their table.
// Where more lie that close, as in a perovskite, those nearest for their size are the bonded ones.
func firstShells(s crystal.Structure, sites []search.Site, siteOf []int) [][]image {
	const slack = 1e-4
	reach := slack
	for _, site := range sites {
		reach = max(reach, site.Farthest+slack)
	}
	shells := make([][]image, s.Len())
	for atom, near := range s.Neighbours(reach) {
		site := sites[siteOf[atom]]
		stretch := func(n crystal.Neighbour) float64 {
			return n.Distance / (site.Element.CovalentRadius() + s.Elements[n.Index].CovalentRadius())
		}
		near = slices.DeleteFunc(near, func(n crystal.Neighbour) bool { return n.Distance > site.Farthest+slack })
		slices.SortStableFunc(near, func(a, b crystal.Neighbour) int { return cmp.Compare(stretch(a), stretch(b)) })
		for _, n := range near[:min(len(near), site.Coordination)] {
			i := image{atom: n.Index}
			for k, step := range s.Cell.Frac(n.Vector) {
				i.by[k] = int(math.Round(s.Positions[atom][k] + step - s.Positions[n.Index][k]))
			}
			shells[atom] = append(shells[atom], i)
		}
	}
	return shells
}

// imagesInCell lists the atoms of a wrapped structure, with their copies on faces, edges and corners.
func imagesInCell(s crystal.Structure) (all []image) {
	reciprocal := s.Cell.Reciprocal()
	for atom, p := range s.Positions {
		copies := []image{{atom: atom}}
		for k := range p {
			if min(p[k], 1-p[k]) > onFace*reciprocal[k].Norm() {
				continue
			}
			for _, twin := range slices.Clone(copies) {
				twin.by[k] = 1 - 2*int(math.Round(p[k]))
				copies = append(copies, twin)
			}
		}
		all = append(all, copies...)
	}
	return all
}

// seenFrom moves a neighbour along with its centre.
func (i image) seenFrom(centre image) image {
	for k := range i.by {
		i.by[k] += centre.by[k]
	}
	return i
}

func (i image) position(s crystal.Structure) crystal.Frac {
	p := s.Positions[i.atom]
	for k := range p {
		p[k] += float64(i.by[k])
	}
	return p
}
