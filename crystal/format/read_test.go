package format

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
)

// edit is a fixture with some of its text replaced: pairs of old and new.
type edit struct {
	file    string
	pairs   []string
	options Options
}

func edited(extension string, pairs ...string) edit {
	return edit{file: "rutile." + extension, pairs: pairs}
}

func (e edit) with(elements ...crystal.Element) edit {
	e.options.Elements = elements
	return e
}

func (e edit) content(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", e.file))
	if err != nil {
		t.Fatal(err)
	}
	content := string(data)
	for pair := range slices.Chunk(e.pairs, 2) {
		if !strings.Contains(content, pair[0]) {
			t.Fatalf("%s has no %q", e.file, pair[0])
		}
		content = strings.ReplaceAll(content, pair[0], pair[1])
	}
	return content
}

func rutile() crystal.Structure {
	return crystal.Structure{
		Cell: crystal.Cell{{4.594, 0, 0}, {0, 4.594, 0}, {0, 0, 2.959}}, Elements: []crystal.Element{22, 22, 8, 8, 8, 8},
		Positions: []crystal.Frac{{0, 0, 0}, {.5, .5, .5}, {.305, .305, 0}, {.695, .695, 0}, {.805, .195, .5}, {.195, .805, .5}},
	}
}

// identical adds what crystal.Same overlooks: the number of atoms and the size of the cell.
func identical(a, b crystal.Structure, within float64) bool {
	ratio := a.Cell.Volume() / b.Cell.Volume()
	return a.Len() == b.Len() && ratio > 0.9999 && ratio < 1.0001 && crystal.Same(a, b, crystal.Tolerance{RMS: within})
}

const (
	noOperators = "_symmetry_equiv_pos_as_xyz"
	vaspCell    = "1.0\n4.594 0.0 0.0\n0.0 4.594 0.0\n0.0 0.0 2.959\n"
	dataBox     = "0.0 4.594 xlo xhi\n0.0 4.594 ylo yhi\n0.0 2.959 zlo zhi"
)

var spellingsOfRutile = map[string]edit{
	"CIF":                    edited("cif"),
	"CIF, dotted tags":       edited("cif", "_cell_", "_CELL.", "_atom_site_", "_atom_site."),
	"CIF, Hall symbol":       edited("cif", noOperators, "_other", "H-M 'P 42/m n m'", "Hall '-P 4n 2n'"),
	"CIF, generators only":   edited("cif", "-y,-x,z\ny,x,z\n", ""),
	"CIF, labels only":       edited("cif", "_atom_site_type_symbol\n", "", "M1 Ti4+", "TiM1", "O1 O2-", "OS1"),
	"CIF, capitals":          edited("cif", "_atom_site_type_symbol\n", "", "M1 Ti4+", "TI1", "O1 O2-", "OS1", "O2 Ti", "O2 TI"),
	"CIF, redundant site":    edited("cif", "M1 Ti4+", "M2 Ti .5 .5 .5 ?\nM1 Ti"),
	"CIF, empty site":        edited("cif", "M1 Ti4+", "M2 Li .5 0 0 0\nM1 Ti"),
	"CIF, no angles":         edited("cif", "_cell_angle", "_other"),
	"CIF, no block":          edited("cif", "data_", "#"),
	"POSCAR":                 edited("vasp"),
	"POSCAR, no title":       edited("vasp", "rutile", ""),
	"POSCAR, numeric title":  edited("vasp", "rutile", "6"),
	"POSCAR, volume":         edited("vasp", vaspCell, "-62.44921\n9.188 0 0\n0 9.188 0\n0 0 5.918\n"),
	"POSCAR, three scales":   edited("vasp", vaspCell, "4.594 4.594 2.959 ! a b c\n1 0 0\n0 1 0\n0 0 1\n"),
	"POSCAR, Cartesian":      edited("vasp", vaspCell, "4.594 4.594 2.959\n0 1 0\n1 0 0\n0 0 1\n", "Direct", "Selective dynamics\nkartesisch", ".5\n", ".5 F F T\n"),
	"POSCAR, VASP 6":         edited("vasp", "Ti O\n2 4", "Ti_sv/8f3 O_s\nO\n2 1\n3"),
	"POSCAR, velocities":     edited("vasp", "0.805 0.5\n", "0.805 0.5\n\n0.0 0.0 0.0\n"),
	"POSCAR, VASP 4 formula": edited("vasp", "Ti O\n", "", "rutile", "TiO2"),
	"POSCAR, VASP 4 symbols": edited("vasp", "Ti O\n", "", "rutile", "Ti O"),
	"POSCAR, VASP 4 labels": edited("vasp", "Ti O\n", "", "0.0 0.0 0.0", "0 0 0 F F F Ti", "0.5 0.5 0.5", ".5 .5 .5 !Ti2",
		"5 0.0\n", "5 0.0 O\n", "5 0.5\n", "5 0.5 O\n"),
	"POSCAR, VASP 4 flag":   edited("vasp", "Ti O\n", "", "rutile", "Si O").with(22, 8),
	"extxyz":                edited("extxyz"),
	"extxyz, no Properties": edited("extxyz", "Properties=species:S:1:pos:R:3", "flag note='a b' Other = 3"),
	"extxyz, matrix":        edited("extxyz", `"4.594 0.0 0.0 0.0 4.594 0.0 0.0 0.0 2.959"`, "[[4.594, 0, 0], [0, 4.594, 0], [0, 0, 2.959]]"),
	"extxyz, numbers":       edited("extxyz", "species:S:1", "q:R:2:Z:I:1", "\nTi", "\n9 9 22", "\nO", "\n9 9 8"),
	"LAMMPS":                edited("data"),
	"LAMMPS, no style":      edited("data", " # charge", ""),
	"LAMMPS, full":          edited("data", " # charge", "", " 1 2.196", " 7 1 2.196", " 2 -1.098", " 7 2 -1.098", ".4795\n", ".4795 0 -1 0\n"),
	"LAMMPS, molecular":     edited("data", " # charge", "", " 1 2.196", " 7 1", " 2 -1.098", " 7 2"),
	"LAMMPS, general box":   edited("data", dataBox, "0 4.594 0 avec\n4.594 0 0 bvec\n4.594 0 2.959 cvec\n1 1 1 abc origin"),
	"LAMMPS, tilt":          edited("data", dataBox, dataBox+"\n4.594 0 -4.594 xy xz yz"),
	"LAMMPS, labels":        edited("data", "Masses\n\n1 47.867\n2 15.9994", "Atom Type Labels\n\n1 Ti\n2 O", " 1 2.196", " Ti 2.196"),
	"LAMMPS, comments":      edited("data", "47.867", "1.0 # Ti", "15.9994", "16 # Ow\n\nPair Coeffs # lj/cut\n\n1 0.1 3.0"),
	"LAMMPS, flag":          edited("data", "47.867", "1", "15.9994", "1").with(22, 8),
	"SHELX":                 edited("res"),
	"SHELX, lower case":     edited("res", "SFAC Ti O", "sfac TI 9.7 7.8 =\n 7.3 0.5\nsfac o\nSADI_X O1 O2", "LATT 1\n", ""),
	"SHELX, PART":           edited("res", "O1 2 21.0 21.0 0.0 10.25", "PART 1 10.25\nO1 2 -21.0 -21.0 0.0 11.0"),
	"AIRSS with symmetry":   edited("res", "10.125", "1.0", "10.25", "1.0"),
}

func TestSpellingsOfRutile(t *testing.T) {
	for name, e := range spellingsOfRutile {
		// The name misleads, so only the content can tell the format.
		got, err := ReadOne(testenv.TempFile(t, "POSCAR.xyz", e.content(t)), e.options)
		if err != nil || !identical(got.Structure, rutile(), 1e-5) {
			t.Errorf("%s: got %v, %v", name, got.Structure, err)
		}
	}
}

func TestWindowsText(t *testing.T) {
	for _, extension := range []string{"cif", "vasp", "extxyz", "data", "res"} {
		var data []byte
		for _, unit := range utf16.Encode([]rune("\ufeff" + edited(extension, "\n", "\r\n").content(t))) {
			data = append(data, byte(unit), byte(unit>>8))
		}
		if got, err := ReadOne(testenv.TempFile(t, "saved.txt", string(data)), Options{}); err != nil || !identical(got.Structure, rutile(), 1e-5) {
			t.Errorf("%s: got %v, %v", extension, got.Structure, err)
		}
	}
}

var refusals = map[string]edit{
	"line 9: _cell_length_a: \"4,594\" is not a number": edited("cif", "a 4.594(1)", "a 4,594"),
	"_cell_length_c is missing":                         edited("cif", "_cell_length_c", "_other"),
	"lacks the symmetry":                                edited("cif", "b 4.594", "b 4.9"),
	"line 24: \"y,x\" is no symmetry operator":          edited("cif", "\ny,x,-z", "\ny,x"),
	"do not fill rows of 6":                             edited("cif", "0.3050(3) 0 1.0", "0.30"),
	"_atom_site_fract_z has no value":                   edited("cif", "0 0 0 1.0", "0 0 ? 1.0"),
	"\"M1\" names no element":                           edited("cif", "Ti4+", "?"),
	"\"Vac\" names no element":                          edited("cif", "Ti4+", "Vac"),
	"the limit is 1000":                                 edited("data", "2 atom types", "2000 atom types"),
	"occupancy 2 is impossible":                         edited("cif", "0 0 0 1.0", "0 0 0 2"),
	"no data block has atoms":                           edited("cif", "_fract_", "_other_"),
	"superspace":                                        edited("cif", noOperators, "_space_group_symop_ssg_operation_algebraic"),
	"does not name its 2 species":                       edited("vasp", "Ti O\n", "", "rutile", "O2Ti"),
	"names 1 elements, but the file has 2 species":      edited("vasp", "Ti O\n", "").with(22),
	"are not all elements":                              edited("vasp", "Ti O", "A B"),
	"the atoms end after 6 of 7":                        edited("vasp", "2 4", "2 5"),
	"more positions than the 5":                         edited("vasp", "2 4", "2 3"),
	"3 numbers of atoms for 2 species":                  edited("vasp", "2 4", "2 2 2"),
	"limit of 1000000 atoms":                            edited("vasp", "2 4", "2 999999999"),
	"the cell is flat":                                  edited("vasp", "0.0 0.0 2.959", "2.0 2.0 0.0"),
	"XDATCAR":                                           edited("vasp", "0.805 0.5\n", "0.805 0.5\nDirect configuration= 2\n"),
	"impossible position":                               edited("vasp", "0.0 0.0 0.0", "1e300 0 0"),
	"line 2: there is no cell":                          edited("extxyz", "Lattice", "Box"),
	"Lattice key has 8 values":                          edited("extxyz", " 2.959\"", "\""),
	"line 8: \"O 0.89583":                               edited("extxyz", "6\nL", "5\nL"),
	"line 1: more than the limit":                       edited("extxyz", "6\nL", "2000000000\nL"),
	"line 3: unknown element \"X\"":                     edited("extxyz", "Ti", "X"),
	"found 4 of the 5 columns":                          edited("extxyz", "pos:R:3", "pos:R:3:q:R:1"),
	"element of atom type 1":                            edited("data", "47.867", "40"),
	"element of atom type 2":                            edited("data", "15.9994", "15.9994 # Si"),
	"could be charge or molecular":                      edited("data", " # charge", "", "2.196", "2", "-1.098", "1"),
	"6 columns do not fit":                              edited("data", "# charge", "# atomic"),
	"no \"zlo zhi\" line":                               edited("data", "0.0 2.959 zlo zhi", ""),
	"the atoms end after 6 of 8":                        edited("data", "6 atoms", "8 atoms"),
	"END line is missing":                               edited("res", "HKLF 4\nEND", ""),
	"free variable 3":                                   edited("res", "21.0", "31.0"),
	"SFAC lists 1 elements":                             edited("res", "Ti O", "Ti"),
	"starts neither an instruction":                     edited("res", "UNIT 2 4", "+more.ins"),
}

func TestRefusals(t *testing.T) {
	for cause, e := range refusals {
		path := testenv.TempFile(t, e.file, e.content(t))
		_, err := ReadFile(path, e.options)
		if !fault.IsInput(err) || !strings.Contains(err.Error(), cause) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("got %v; want %s", err, cause)
		}
	}
	for content, cause := range map[string]string{" \n": "empty", "10.0 153\n10.1 160\n": "not a known structure format"} {
		if _, err := ReadFile(testenv.TempFile(t, "file", content), Options{}); !fault.IsInput(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v; want %s", err, cause)
		}
	}
}

func TestPickingAmongSeveral(t *testing.T) {
	last := -1
	for _, extension := range []string{"cif", "extxyz", "res"} {
		path := testenv.TempFile(t, "two."+extension, edited(extension).content(t)+edited(extension, "Ti", "Sn").content(t))
		if all, err := ReadFile(path, Options{}); err != nil || len(all) != 2 {
			t.Errorf("%s: %d frames, %v", extension, len(all), err)
		}
		if _, err := ReadOne(path, Options{}); !fault.IsInput(err) || !strings.Contains(err.Error(), "--frame") {
			t.Errorf("%s: two pass for one: %v", extension, err)
		}
		if got, err := ReadOne(path, Options{Frame: &last}); err != nil || got.Formula().String() != "Sn2O4" {
			t.Errorf("%s: the last is %v, %v", extension, got.Formula(), err)
		}
	}
	path := testenv.TempFile(t, "two.cif", edited("cif", "Ti4+", "?").content(t)+edited("cif", "data_rutile", "data_good").content(t))
	if got, err := ReadOne(path, Options{Block: "Good"}); err != nil || got.Title != "good" {
		t.Errorf("beside a damaged block: %v, %v", got.Title, err)
	}
	if _, err := ReadOne(path, Options{Block: "bad"}); err == nil || !strings.Contains(err.Error(), "rutile, good") {
		t.Errorf("an unknown block gives %v", err)
	}
}

func TestReadCellNeedsNoAtoms(t *testing.T) {
	for _, e := range []edit{edited("cif", "_fract_", "_other_"), edited("vasp", "Ti O\n", ""), edited("data", "47.867", "1"), edited("res"), edited("extxyz")} {
		if got, err := ReadCell(testenv.TempFile(t, e.file, e.content(t)), Options{}); err != nil || got != rutile().Cell {
			t.Errorf("%s: got %v, %v", e.file, got, err)
		}
	}
}

func TestPartialOccupancy(t *testing.T) {
	want := rutile()
	want.Occupancies = []float64{0.8, 0.8, 1, 1, 1, 1}
	for _, e := range []edit{
		edited("cif", "0 0 0 1.0", "0 0 0 0.80(1)"),
		edited("res", "FVAR 1.23 0.305", "FVAR 1.23 0.305 0.2", "10.125", "-30.125"),
		edited("extxyz", "species", "spacegroup_kinds:I:1:species", "\nTi", "\n0 Ti", "\nO", "\n1 O",
			"energy=-1.5", `occupancy="_JSON {\"0\": {\"Ti\": 0.8}, \"1\": {\"O\": 1.0}}"`),
	} {
		got, err := ReadOne(testenv.TempFile(t, e.file, e.content(t)), Options{})
		if err != nil || !identical(got.Structure, want, 1e-5) {
			t.Errorf("%s: got %v, %v", e.file, got.Structure, err)
		}
		if err := RequireWhole(e.file, got.Structure); !fault.IsInput(err) || !strings.Contains(err.Error(), "partial occupancy (Ti") {
			t.Errorf("%s passes for whole: %v", e.file, err)
		}
	}
}

func TestElementsOfLabels(t *testing.T) {
	for _, c := range []struct{ formula, labels, want string }{
		{"", "Si1 AlM2 O-H1 OH2 Ow Wat3 D1 Dy1 Fe2+ Oa", "Si Al O O O O H Dy Fe O"},
		{"", "CA1 CO1 SI O1", "Ca Co Si O"},
		{"", "Ca1 PB SB CO1", "Ca P S C"},
		{"Ca H2 O2", "CA Ho1 Os2", "Ca H O"},
		{"O8 P2 Pb3", "Pb1 PB", "Pb P"},
	} {
		labels := strings.Fields(c.labels)
		var got []string
		for _, label := range labels {
			e, _ := newLabelReader(c.formula, labels).element(label)
			got = append(got, e.String())
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s with the formula %q: got %v, want %s", c.labels, c.formula, got, c.want)
		}
	}
}
