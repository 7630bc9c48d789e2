//go:build cgo

package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/cif"
	"github.com/comlmp/comlmp/internal/testenv"
)

func TestCIFWithoutOperators(t *testing.T) {
	const (
		symbol   = "_symmetry_space_group_name_H-M "
		silicon  = "5.43 5.43 5.43 90 90 90"
		spinel   = "8.08 8.08 8.08 90 90 90"
		anatase  = "3.785 3.785 9.514 90 90 90"
		hexagon  = "4.76 4.76 12.99 90 90 120"
		identity = " loop_ _symmetry_equiv_pos_as_xyz x,y,z"
	)
	for _, c := range []struct {
		cell, items, atoms string
		origin             int
		want               string // the formula, or a part of the message
	}{
		{hexagon, symbol + "R-3c", "Al 0 0 .352 O .306 0 .25", 0, "Al12O18"},
		{"5.13 5.13 5.13 55.3 55.3 55.3", symbol + "R-3c", "Al .352 .352 .352 O .556 .944 .25", 0, "Al4O6"},
		{"3.21 3.21 5.21 90 90 120", "_space_group_IT_number 194", "Mg .333 .667 .25", 0, "Mg2"},
		{"5 6 7 90 90 100", symbol + "'P 21/m'", "S .1 .2 .25", 0, "S2"},
		{"5 6 7 90 100 90", symbol + "'P 21/m'", "S .1 .2 .25", 0, "S4"},
		{silicon, symbol + "Fd3m", "Si 0 0 0", 0, "Si8"},
		{silicon, symbol + "Fd3m", "Si .125 .125 .125", 0, "Si8"},
		{silicon, symbol + "Fd3m", "Si 0 0 0", 2, "Si16"},
		{silicon, symbol + "Fd3m:2", "Si 0 0 0", 1, "Si16"},
		{silicon, symbol + "Fd3m _space_group_IT_coordinate_system_code 2", "Si 0 0 0", 0, "Si16"},
		{spinel, symbol + "Fd-3m _chemical_formula_sum 'Al2 Mg O4'", "Mg .125 .125 .125 Al .5 .5 .5 O .262 .262 .262", 0, "Mg8Al16O32"},
		{anatase, symbol + "I41/amd _chemical_formula_sum 'O2 Ti' _cell_formula_units_Z 4", "Ti 0 0 0 O 0 0 .208", 0, "Ti4O8"},
		{"7.8 7.8 7.8 90 90 90", symbol + "Fd-3m", "Mg 0 0 0 Cu .625 .625 .625", 0, "--origin 1 or --origin 2"},
		{silicon, symbol + "Fm-3m" + identity, "Cu 0 0 0", 0, "listed operators give 1"},
		{silicon, symbol + "Fm-3m" + identity, "Cu 0 0 0 Cu 0 .5 .5 Cu .5 0 .5 Cu .5 .5 0", 0, "Cu4"},
		{silicon, symbol + "Fm-3m _space_group_IT_number 227", "Cu 0 0 0", 0, "number 225, not 227"},
		{silicon, symbol + "Q42", "Cu 0 0 0", 0, "unknown space group"},
		{anatase, symbol + "P63/mmc", "Cu 0 0 0", 0, "lacks the symmetry"},
	} {
		content := "data_x\n" + c.items + "\n"
		for i, value := range strings.Fields(c.cell) {
			content += fmt.Sprintln(cif.CellTags[i], value)
		}
		content += "loop_ _atom_site_label _atom_site_fract_x _atom_site_fract_y _atom_site_fract_z\n" + c.atoms
		got, err := ReadOne(testenv.TempFile(t, "x.cif", content), Options{Origin: c.origin})
		if err == nil && got.Formula().String() != c.want || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v, %v; want %s", c.items, c.atoms, got.Formula(), err, c.want)
		}
	}
}
