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
	Atoms []numbers `json:"atoms"`
	Sites []string  `json:"sites"`
	Bonds [][2]int  `json:"bonds"`
	// Polyhedra has the central atom of each, and then its corners.
	Polyhedra [][]int     `json:"polyhedra"`
	Kinds     []modelKind `json:"kinds"`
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

// modelSite is a site of a standard cell, which has the images of each site in turn.
type modelSite struct {
	label        string
	element      crystal.Element
	multiplicity int
}

func newModel(c search.Candidate) model {
	var sites []modelSite
	for _, site := range c.Sites {
		multiplicity, _ := strconv.Atoi(strings.TrimRightFunc(site.Wyckoff, unicode.IsLetter))
		if site.Occupants == nil {
			sites = append(sites, modelSite{site.Label, site.Element, multiplicity})
		}
		for _, share := range site.Occupants { // each has atoms of its own in the cell
			sites = append(sites, modelSite{site.Label, share.Element, multiplicity})
		}
	}
	return modelOf(c.Symmetrized, sites)
}

// modelOf shows the atoms of the cell and of its faces, and the ligands outside that complete their
// coordination. Of two bonded atoms the one with the smaller covalent radius counts as the ligand.
func modelOf(whole crystal.Structure, sites []modelSite) model {
	m := model{Cell: whole.Cell, Bonds: [][2]int{}}
	m.nameSites(sites)
	s, siteOf := mainAtoms(whole.Wrapped(), sites)
	shells := firstShells(s)
	ligands := func(centre image) (found []image) {
		for _, n := range shells[centre.atom] {
			if s.Elements[n.atom].CovalentRadius() < s.Elements[centre.atom].CovalentRadius() {
				found = append(found, n.seenFrom(centre))
			}
		}
		return found
	}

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
	var polyhedra [][]int
	for _, centre := range slices.Clone(shown) {
		polyhedron := []int{place[centre]}
		for _, ligand := range ligands(centre) {
			show(ligand)
			polyhedron = append(polyhedron, place[ligand])
		}
		polyhedra = append(polyhedra, polyhedron)
	}
	m.Polyhedra = clearest(polyhedra)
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

// clearest keeps the polyhedra with four to six corners, or without any such the larger ones. Both
// together would fill the cell.
func clearest(polyhedra [][]int) [][]int {
	kept := [][]int{}
	for _, most := range []int{6, 12} {
		for _, p := range polyhedra {
			if corners := len(p) - 1; corners >= 4 && corners <= most {
				kept = append(kept, p)
			}
		}
		if len(kept) > 0 {
			break
		}
	}
	return kept
}

func (m *model) nameSites(sites []modelSite) {
	for _, site := range sites {
		kind := modelKind{site.element, site.element.CovalentRadius()}
		if !slices.Contains(m.Kinds, kind) {
			m.Kinds = append(m.Kinds, kind)
		}
		m.Sites, m.KindOf = append(m.Sites, site.label), append(m.KindOf, slices.Index(m.Kinds, kind))
	}
}

// mainAtoms keeps the most abundant element of each shared position, and returns the site of each atom.
func mainAtoms(s crystal.Structure, sites []modelSite) (main crystal.Structure, siteOf []int) {
	const samePlace = 0.05 // Å
	main.Cell = s.Cell
	sharing, atom := s.Neighbours(samePlace), 0
	for k, site := range sites {
		for range site.multiplicity {
			outweighs := func(n crystal.Neighbour) bool {
				return cmp.Or(cmp.Compare(s.Occupancy(n.Index), s.Occupancy(atom)), atom-n.Index) > 0
			}
			if !slices.ContainsFunc(sharing[atom], outweighs) {
				main.Elements, main.Positions = append(main.Elements, s.Elements[atom]), append(main.Positions, s.Positions[atom])
				main.Occupancies, siteOf = append(main.Occupancies, s.Occupancy(atom)), append(siteOf, k)
			}
			atom++
		}
	}
	return main, siteOf
}

// firstShells finds the neighbours that the tables count.
func firstShells(s crystal.Structure) [][]image {
	shells := make([][]image, s.Len())
	for atom, near := range s.Neighbours(s.BondReach()) {
		for _, n := range s.FirstShell(atom, near) {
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
