package format

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
)

// atomType is what a LAMMPS data file says about a type.
type atomType struct {
	label, comment string
	mass           float64
	element        crystal.Element // once known
}

func (d *lammpsData) typeIndex(word string) (int, error) {
	if n, ok := parseCount(word, len(d.types)); ok {
		return n - 1, nil
	}
	if i := slices.IndexFunc(d.types, func(t atomType) bool { return t.label == word }); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%.40q is none of the header's %d atom types; correct either", word, len(d.types))
}

// readType reads a row of the Masses or the Atom Type Labels.
func (d *lammpsData) readType(isMass bool, words []string, comment string) error {
	i, err := d.typeIndex(words[0])
	switch {
	case err != nil:
		return err
	case len(words) < 2:
		return errors.New("the atom type has no value; the file may be cut short")
	case !isMass:
		d.types[i].label = words[1]
		return nil
	}
	mass := []float64{0}
	err = parseNumbers(mass, words[1:])
	d.types[i].mass, d.types[i].comment = mass[0], comment
	return err
}

// guess returns the element, or 0. Force fields have labels such as "CA" and "ho", so a label must
// agree with the mass, unless that is a mere placeholder or the label is spelled just like a symbol.
func (t atomType) guess() crystal.Element {
	weighed := t.mass != 0 && t.mass != 1
	var named crystal.Element
	for _, name := range []string{t.label, t.comment} {
		if e, ok := speciesOf(name); ok && math.Abs(e.Mass()-t.mass) < 0.6 {
			return e
		}
		if e, err := crystal.ParseElement(name); err == nil && named == 0 {
			named = e
		}
	}
	if !weighed {
		return named
	}
	if e := elementByMass(t.mass); named == 0 || e == 0 {
		return max(e, named)
	}
	return 0 // label and mass name different elements
}

// elementByMass returns the only element of about this mass, or 0. A mass of 40 could be Ar or Ca.
func elementByMass(mass float64) crystal.Element {
	for _, tolerance := range []float64{0.001, 0.01, 0.1} {
		var near []crystal.Element
		for e := hydrogen; e.Mass() > 0; e++ {
			if math.Abs(e.Mass()-mass) < tolerance {
				near = append(near, e)
			}
		}
		if len(near) == 1 {
			return near[0]
		}
	}
	return 0
}

// atomColumns says where a row of the Atoms section has its type and x, and how long it is without
// image flags. A width of 0 is any.
type atomColumns struct{ kind, x, width int }

var atomStyles = map[string]atomColumns{
	"atomic": {1, 2, 5}, "charge": {1, 3, 6}, "full": {2, 4, 7},
	"molecular": {2, 3, 6}, "bond": {2, 3, 6}, "angle": {2, 3, 6},
	"sphere": {1, 4, 7}, "dipole": {1, 3, 9}, "spin": {1, 2, 9}, "hybrid": {1, 2, 0},
}

func (c atomColumns) fits(words []string) bool {
	return len(words) == c.width || len(words) == c.width+3 && c.width > 0 || c.width == 0 && len(words) >= c.x+3
}

// columns takes the style from the comment after "Atoms", or else from the shape of the rows.
func (d *lammpsData) columns() (atomColumns, error) {
	name, _, _ := strings.Cut(d.style, " ")
	if c, ok := atomStyles[strings.TrimSuffix(name, "/kk")]; ok {
		return c, nil
	}
	var fitting []atomColumns
	for _, name := range []string{"atomic", "charge", "molecular", "full"} {
		c := atomStyles[name]
		if !slices.ContainsFunc(d.atoms, func(row lammpsRow) bool { return !d.hasStyle(row.words, c) }) {
			fitting = append(fitting, c)
		}
	}
	differ := func(row lammpsRow) bool { return row.words[1] != row.words[2] }
	switch {
	case len(fitting) == 0:
		return atomColumns{}, fmt.Errorf("line %d: the rows from here fit no usual atom style, or not the header's atom types; "+
			"check them, and name the style, as in \"Atoms # charge\"", d.atoms[0].line)
	case len(fitting) > 1 && slices.ContainsFunc(d.atoms, differ):
		return atomColumns{}, errors.New(`the atom style could be charge or molecular; name it, as in "Atoms # charge"`)
	}
	return fitting[0], nil
}

func (d *lammpsData) hasStyle(words []string, c atomColumns) bool {
	if !c.fits(words) || strings.Contains(strings.Join(words[c.width:], ""), ".") { // image flags are whole
		return false
	}
	_, err := d.typeIndex(words[c.kind])
	return err == nil
}
