package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/internal/spacegroup"
	"github.com/comlmp/comlmp/internal/cif"
)

func cifCell(block cif.Block) (crystal.Cell, error) {
	var p [6]float64 // 0 where the block has no value
	for i, tag := range cif.CellTags {
		values, err := block.Column(tag)
		if err == nil && len(values) > 0 && values[0].Text != "" {
			if p[i], err = cifNumber(values[0], tag); err == nil && p[i] == 0 {
				err = fmt.Errorf("line %d: %s is 0, which is impossible; fill it in", values[0].Line, tag)
			}
		}
		if err != nil {
			return crystal.Cell{}, err
		}
	}
	if slices.Contains(p[:], 0) {
		p = completeCell(p, crystalSystem(block))
	}
	for i, tag := range cif.CellTags {
		switch values, _ := block.Column(tag); {
		case p[i] != 0:
		case len(values) > 0:
			return crystal.Cell{}, fmt.Errorf("line %d: %s has no value; fill it in", values[0].Line, tag)
		case i < 3:
			return crystal.Cell{}, fmt.Errorf("%s is missing; add the cell to the block that holds the atoms", tag)
		default:
			p[i] = 90 // the dictionary's default
		}
	}
	return cellFrom(p)
}

// completeCell fills in the parameters that symmetry fixes, which programs such as MAUD leave out.
func completeCell(p [6]float64, system string) [6]float64 {
	a, alpha := p[0], p[3]
	var fixed [6]float64
	switch threefold := system == "trigonal" || system == "rhombohedral"; {
	case system == "cubic":
		fixed = [6]float64{a, a, a, 90, 90, 90}
	case system == "tetragonal":
		fixed = [6]float64{a, a, 0, 90, 90, 90}
	case threefold && alpha != 0 && alpha != 90:
		fixed = [6]float64{a, a, a, alpha, alpha, alpha}
	case threefold || system == "hexagonal":
		fixed = [6]float64{a, a, 0, 90, 90, 120}
	}
	for i := range p {
		p[i] = cmp.Or(p[i], fixed[i])
	}
	return p
}

// crystalSystem is empty, or whatever the block states, below tetragonal symmetry.
func crystalSystem(block cif.Block) string {
	u := asymmetricUnit{block: block}
	settings, err := spacegroup.Lookup(cmp.Or(u.symbol(), u.number()))
	if err != nil {
		return strings.ToLower(block.Text("_space_group_crystal_system", "_symmetry_cell_setting"))
	}
	system := ""
	for _, s := range []struct {
		first int
		name  string
	}{{75, "tetragonal"}, {143, "trigonal"}, {168, "hexagonal"}, {195, "cubic"}} {
		if settings[0].Number >= s.first {
			system = s.name
		}
	}
	return system
}
