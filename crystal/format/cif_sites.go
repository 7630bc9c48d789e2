package format

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/cif"
)

// atomTable holds the columns of the loop of sites. Those that the file lacks are full of empty values.
type atomTable struct {
	axes                                    [3]string
	position                                [3][]cif.Value
	name, occupancy, multiplicity, calcFlag []cif.Value
	labels                                  labelReader
	typed                                   bool // the names are type symbols, not labels
}

func readAtomTable(block cif.Block, prefix string) (t atomTable, err error) {
	t.axes = [3]string{prefix + "x", prefix + "y", prefix + "z"}
	first, err := block.Column(t.axes[0])
	column := func(tags ...string) []cif.Value {
		values, columnErr := block.Column(tags...)
		switch {
		case columnErr != nil && err == nil:
			err = columnErr
		case values == nil:
			return make([]cif.Value, len(first))
		case len(values) != len(first) && err == nil:
			err = fmt.Errorf("%s has %d values for %d atoms; put it in their loop", tags[0], len(values), len(first))
		}
		return values
	}
	if len(first) > maxAtoms {
		return t, errTooManyAtoms
	}
	t.position = [3][]cif.Value{first, column(t.axes[1]), column(t.axes[2])}
	t.occupancy, t.calcFlag = column("_atom_site_occupancy"), column("_atom_site_calc_flag")
	t.multiplicity = column("_atom_site_site_symmetry_multiplicity", "_atom_site_symmetry_multiplicity")
	types, labels := column("_atom_site_type_symbol"), column("_atom_site_label")
	if t.name, t.typed = types, true; slices.ContainsFunc(types, func(v cif.Value) bool { return v.Text == "" }) && err == nil {
		t.name, t.typed = slices.Clone(labels), false
		for i, v := range types {
			if v.Text != "" {
				t.name[i] = v
			}
		}
	}
	var names []string
	for _, v := range t.name {
		names = append(names, v.Text)
	}
	t.labels = newLabelReader(block.Text("_chemical_formula_sum"), names)
	return t, err
}

// cifSites takes the cell from f, and leaves its warnings there.
func cifSites(block cif.Block, f *Frame) ([]site, error) {
	cell := f.Cell
	prefix, cartesian := "_atom_site_fract_", !block.Has("_atom_site_fract_x")
	if cartesian {
		// Programs differ in how they lay an oblique cell into Cartesian axes.
		if prefix = "_atom_site_Cartn_"; math.Abs(cell[1][0])+math.Abs(cell[2][0])+math.Abs(cell[2][1]) > 1e-6 {
			return nil, errors.New("the atoms of this oblique cell have only Cartesian coordinates; export fractional ones")
		}
	}
	table, err := readAtomTable(block, prefix)
	if err != nil {
		return nil, err
	}
	var sites []site
	for row := range table.name {
		if strings.EqualFold(table.calcFlag[row].Text, "dum") { // a dummy, with meaningless coordinates
			continue
		}
		s, err := table.site(row, f)
		if err != nil {
			return nil, err
		}
		if cartesian {
			s.position = cell.Frac(crystal.Cart(s.position))
		}
		shares, err := table.shares(row)
		if err != nil {
			return nil, err
		}
		for _, share := range shares {
			sites = append(sites, site{share.element, s.position, s.occupancy * share.part, s.multiplicity})
		}
	}
	return sites, nil
}

// site lacks its element.
func (t atomTable) site(row int, f *Frame) (s site, err error) {
	line := t.position[0][row].Line
	for axis, tag := range t.axes {
		if v := t.position[axis][row]; v.Dot { // Some ICSD exports write 0 so.
			continue
		} else if s.position[axis], err = cifNumber(cif.Value{Text: v.Text, Line: line}, tag); err != nil {
			return s, err
		}
	}
	if t.position[0][row].Dot && t.position[1][row].Dot && t.position[2][row].Dot {
		f.warnf("line %d: the position of %.20q is written as dots, and taken as 0, 0, 0", line, t.name[row].Text)
	}
	s.multiplicity, _ = strconv.Atoi(t.multiplicity[row].Text)
	if s.occupancy = 1; t.occupancy[row].Text != "" {
		if s.occupancy, err = cifNumber(t.occupancy[row], "_atom_site_occupancy"); err != nil {
			return s, err
		}
	}
	// A refinement can overshoot, as where a heavier element shares the site.
	const leastRefined, rounded, mostRefined = -0.1, 1.02, 1.5
	if v := s.occupancy; v >= leastRefined && v < 0 || v > rounded && v < mostRefined {
		s.occupancy = max(0, min(v, 1))
		f.warnf("line %d: the occupancy %g is taken as %g", line, v, s.occupancy)
	}
	if s.occupancy, err = roundOccupancy(s.occupancy); err != nil {
		return s, fmt.Errorf("line %d: %w", line, err)
	}
	return s, nil
}

// shares returns the elements of a row, which has only one unless its name spells out a mixture.
func (t atomTable) shares(row int) ([]share, error) {
	name, line := t.name[row].Text, t.position[0][row].Line
	if shares := sharesOf(name); len(shares) > 1 || shares != nil && t.typed {
		return shares, nil
	}
	if t.typed && t.labels.namesSeveral(name) || strings.Contains(name, "/") && namesSeveral(name) {
		return nil, fmt.Errorf("line %d: %.40q names several elements; give each its own row, with its position and occupancy", line, name)
	}
	e, ok := speciesOf(name)
	if !t.typed || !ok {
		e, ok = t.labels.element(name)
	}
	if !ok {
		return nil, fmt.Errorf("line %d: %.40q names no element from H to Cf; give one in _atom_site_type_symbol", line, name)
	}
	return []share{{e, 1}}, nil
}
