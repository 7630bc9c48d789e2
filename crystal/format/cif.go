package format

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/internal/cifwrite"
	"github.com/comlmp/comlmp/internal/cif"
)

func isCIF(content string) bool {
	for line := range strings.Lines(content) {
		if line = strings.TrimSpace(line); len(line) >= 12 && line[0] == '_' &&
			strings.EqualFold(line[:5], "_cell") && strings.EqualFold(line[6:12], "length") {
			return true
		}
	}
	return false
}

func readCIF(content string, r request) ([]Frame, error) {
	blocks, err := cif.Parse(content)
	if err == nil {
		blocks, err = chooseBlocks(blocks, r)
	}
	if err != nil {
		return nil, err
	}
	var frames []Frame
	total := 0
	for _, block := range blocks {
		s, err := readBlock(block, r)
		if err != nil && len(blocks) > 1 {
			err = fmt.Errorf("block %.70s: %w", block.Name, err)
		}
		if err != nil {
			return nil, err
		}
		if total += s.Len(); total > maxFileAtoms {
			return nil, errTooManyFileAtoms
		}
		frames = append(frames, Frame{Structure: s, Title: block.Name})
	}
	return frames, nil
}

// chooseBlocks passes over blocks that hold only a publication's text or a pattern.
func chooseBlocks(all []cif.Block, r request) ([]cif.Block, error) {
	var (
		blocks, named []cif.Block
		names         []string
	)
	for _, b := range all {
		if b.Has("_atom_site_fract_x", "_atom_site_Cartn_x") || r.cellOnly && b.Has(cif.CellTags[0]) {
			blocks, names = append(blocks, b), append(names, b.Name)
			if strings.EqualFold(b.Name, r.Block) || strings.EqualFold("data_"+b.Name, r.Block) {
				named = append(named, b)
			}
		}
	}
	switch {
	case blocks == nil && r.cellOnly:
		return nil, errors.New("no data block has a cell (_cell_length_a); give a CIF of a structure")
	case blocks == nil:
		return nil, errors.New("no data block has atoms (_atom_site_fract_x); give a CIF of a structure")
	case r.Block == "" || len(blocks) == 1:
		return pick(blocks, r.Frame)
	case named == nil:
		return nil, fmt.Errorf("no structure is in a block named %q; --block can be: %s", r.Block, someOf(names))
	}
	return pick(named, r.Frame)
}

func readBlock(block cif.Block, r request) (crystal.Structure, error) {
	cell, err := cifCell(block)
	if err != nil || r.cellOnly {
		return crystal.Structure{Cell: cell}, err
	}
	sites, err := cifSites(block, cell)
	if err != nil {
		return crystal.Structure{}, err
	}
	return asymmetricUnit{block, cell, sites}.fill(r.Origin)
}

func cifCell(block cif.Block) (crystal.Cell, error) {
	p := [6]float64{3: 90, 90, 90} // the dictionary's defaults
	for i, tag := range cif.CellTags {
		values, err := block.Column(tag)
		switch {
		case err != nil:
			return crystal.Cell{}, err
		case len(values) == 0 && p[i] != 0:
			continue
		case len(values) == 0:
			return crystal.Cell{}, fmt.Errorf("%s is missing; add the cell to the block that holds the atoms", tag)
		}
		if p[i], err = cifNumber(values[0], tag); err != nil {
			return crystal.Cell{}, err
		}
	}
	return cellFrom(p)
}

func cifNumber(v cif.Value, tag string) (float64, error) {
	number, ok := cif.Number(v.Text)
	switch {
	case v.Text == "":
		return 0, fmt.Errorf("line %d: %s has no value; fill it in", v.Line, tag)
	case !ok:
		return 0, fmt.Errorf("line %d: %s: %w", v.Line, tag, notANumber(v.Text))
	}
	return number, nil
}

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

func cifSites(block cif.Block, cell crystal.Cell) ([]site, error) {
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
		s, err := table.site(row)
		if err != nil {
			return nil, err
		}
		if cartesian {
			s.position = cell.Frac(crystal.Cart(s.position))
		}
		sites = append(sites, s)
	}
	return sites, nil
}

func (t atomTable) site(row int) (s site, err error) {
	line := t.position[0][row].Line
	for axis, tag := range t.axes {
		if s.position[axis], err = cifNumber(cif.Value{Text: t.position[axis][row].Text, Line: line}, tag); err != nil {
			return s, err
		}
	}
	name, ok := t.name[row].Text, false
	if t.typed {
		s.element, ok = speciesOf(name)
	}
	if !ok {
		s.element, ok = t.labels.element(name)
	}
	if !ok {
		return s, fmt.Errorf("line %d: %.40q names no element from H to Cf; give one in _atom_site_type_symbol", line, name)
	}
	s.multiplicity, _ = strconv.Atoi(t.multiplicity[row].Text)
	if s.occupancy = 1; t.occupancy[row].Text != "" {
		if s.occupancy, err = cifNumber(t.occupancy[row], "_atom_site_occupancy"); err != nil {
			return s, err
		}
	}
	if s.occupancy, err = roundOccupancy(s.occupancy); err != nil {
		return s, fmt.Errorf("line %d: %w", line, err)
	}
	return s, nil
}

// writeCIF writes each frame as a block in P1.
func writeCIF(w io.Writer, frames []Frame) error {
	for i, f := range frames {
		s := f.RightHanded()
		c := cifwrite.Crystal{Name: f.headingWord(), Contents: s, Number: 1, Symbol: "P 1", Hall: "P 1", Operations: []string{"x,y,z"}}
		if len(frames) > 1 { // names must differ
			c.Name = fmt.Sprintf("%.60s_%d", c.Name, i)
		}
		for atom, label := range cifwrite.Labels(s.Elements) {
			c.Sites = append(c.Sites, cifwrite.Site{Label: label, Element: s.Elements[atom], Position: s.Positions[atom].Wrap(), Occupancy: s.Occupancy(atom)})
		}
		if err := c.Write(w); err != nil {
			return err
		}
	}
	return nil
}
