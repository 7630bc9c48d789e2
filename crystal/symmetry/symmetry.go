// Package symmetry finds the space group of a structure with spglib, and writes it as a CIF with its
// asymmetric unit. It needs cgo.
//
// The standard setting is that of International Tables A, with unique axis b and cell choice 1 for
// monoclinic groups, hexagonal axes for rhombohedral ones, and the origin on a centre of symmetry
// (origin choice 2), which is what Rietveld programs expect.
package symmetry

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/internal/spacegroup"
	"github.com/comlmp/comlmp/crystal/internal/spglib"
	"github.com/comlmp/comlmp/internal/fault"
)

// Group names a space group in its standard setting.
type Group struct {
	Number  int    `json:"number"`
	Symbol  string `json:"symbol"`  // short, as in "I4_1/amd" or "P2_1/c"
	Setting string `json:"setting"` // as a CIF has it: "I 41/a m d :2" or "P 1 21/c 1"
	Hall    string `json:"hall"`
	System  string `json:"system"` // "triclinic" to "cubic"
}

// Site is an atom of the asymmetric unit.
type Site struct {
	Label        string          `json:"label"`
	Element      crystal.Element `json:"element"`
	Position     crystal.Frac    `json:"position"`
	Occupancy    float64         `json:"occupancy"`
	Multiplicity int             `json:"multiplicity"`
	Wyckoff      string          `json:"wyckoff"`  // the letter
	Symmetry     string          `json:"symmetry"` // as in ".2." or "-43m"
}

// Operation takes a fractional position x to Rotation·x + Translation.
type Operation struct {
	Rotation    [3][3]int    `json:"rotation"`
	Translation crystal.Frac `json:"translation"`
}

// String returns the operation as in "-y,x-y,z+2/3".
func (o Operation) String() string { return spacegroup.Operation(o).String() }

// Result is a structure with its symmetry made exact.
type Result struct {
	Group Group `json:"group"`
	// Standard is the whole conventional cell in the standard setting: the images of each site in turn.
	Standard   crystal.Structure `json:"standard"`
	Sites      []Site            `json:"sites"`      // of Standard
	Operations []Operation       `json:"operations"` // of Standard, centring included
	// Symmetrized has the cell, origin and atom order of the structure given, with the atoms moved onto
	// their exact positions. Its cell is not idealized.
	Symmetrized crystal.Structure `json:"symmetrized"`
	// Shift is the farthest that an atom was moved, in Å.
	Shift float64 `json:"shift"`
}

// Find returns the symmetry of s. An operation counts if it takes every atom to within tolerance Å of
// an equal one: 0.01 suits relaxed structures, and 0.1 to 0.3 those fitted to data.
func Find(s crystal.Structure, tolerance float64) (Result, error) {
	if !(tolerance > 0) {
		return Result{}, fault.Input("the symmetry tolerance %g is impossible; give a distance in Å, such as 0.1", tolerance)
	}
	if s.Len() == 0 || !(s.Cell.Volume() > 0) || slices.ContainsFunc(s.Coordinates(), func(v float64) bool { return !(math.Abs(v) < 1e9) }) {
		return Result{}, fault.Input("no symmetry can be found without a cell and atoms at finite positions")
	}
	upright := s.RightHanded()
	dataset, setting, err := search(upright, tolerance)
	if err != nil {
		return Result{}, fmt.Errorf("finding the space group to within %g Å: %w", tolerance, err)
	}
	r := Result{Group: describe(setting), Standard: crystal.Structure{Cell: standardOrientation(dataset.Cell)}}
	for _, o := range setting.Group() {
		r.Operations = append(r.Operations, Operation(o))
	}
	moves := r.symmetrize(upright, dataset, setting.Group())
	r.Symmetrized = s.Clone()
	for i, move := range moves {
		r.Symmetrized.Positions[i] = s.Cell.Frac(s.Cell.Cart(s.Positions[i]).Add(move))
		r.Shift = max(r.Shift, move.Norm())
	}
	return r, nil
}

func search(s crystal.Structure, tolerance float64) (spglib.Dataset, spacegroup.Setting, error) {
	settings, err := spglib.Settings()
	if err != nil {
		return spglib.Dataset{}, spacegroup.Setting{}, err
	}
	types := make([]int, s.Len())
	for i := range types {
		types[i] = atomType(s, i)
	}
	positions := s.Wrapped().Positions
	dataset, err := spglib.Search(s.Cell, positions, types, tolerance, 0)
	if err != nil {
		return dataset, spacegroup.Setting{}, err
	}
	if settings[dataset.Serial-1].Choice == "1" { // origin choice 2 is the next setting
		if centric, err := spglib.Search(s.Cell, positions, types, tolerance, dataset.Serial+1); err == nil {
			dataset = centric
		}
	}
	return dataset, spacegroup.Setting{Setting: settings[dataset.Serial-1]}, nil
}

// atomType tells atoms apart by element and occupancy.
func atomType(s crystal.Structure, atom int) int {
	return int(s.Elements[atom])*10_000 + int(math.Round(1000*s.Occupancy(atom)))
}

func describe(s spacegroup.Setting) Group {
	systems := []string{"triclinic", "monoclinic", "orthorhombic", "tetragonal", "trigonal", "hexagonal", "cubic"}
	system, _ := slices.BinarySearch([]int{2, 15, 74, 142, 167, 194, 230}, s.Number)
	return Group{s.Number, strings.ReplaceAll(s.Short(), " ", ""), s.Name(), s.Hall, systems[system]}
}

// standardOrientation lays a along x and b in the xy plane, as a reader of the CIF will.
func standardOrientation(cell crystal.Cell) crystal.Cell {
	p := cell.Parameters()
	turned, err := crystal.NewCell(p[0], p[1], p[2], p[3], p[4], p[5])
	if err != nil {
		return cell
	}
	return turned
}
