package format

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
)

// chiral returns a cluster that differs from its mirror image.
func chiral(cell crystal.Cell) crystal.Structure {
	s := crystal.Structure{Cell: cell, Elements: []crystal.Element{14, 8, 27, 8, 28}}
	return s.WithCoordinates([]float64{-0.3, 0, 0, 1.1, 0, 0, -0.3, 1.6, 0, 2, 2.1, -0.9, -0.3, 0, 1.8})
}

var awkwardCells = []crystal.Cell{
	{{7, 0, 0}, {-3.5, 6.06217782649107, 0}, {0, 0, 8}}, // on LAMMPS's limit of tilt
	{{1, 7, 1}, {7, -1, 2}, {0.5, 1, 8}},                // left-handed and rotated
	{{7, 0, 0}, {15, 7, 0}, {-11, 19, 8}},               // strongly skewed
}

// hand returns the signed volume that O, Co and Ni span around Si, which a mirror image negates.
func hand(s crystal.Structure) float64 {
	if s.Len() == 0 {
		return 0
	}
	arms := map[crystal.Element]crystal.Cart{}
	for _, n := range s.Neighbours(1.9)[slices.Index(s.Elements, 14)] {
		arms[s.Elements[n.Index]] = n.Vector
	}
	return arms[8].Dot(arms[27].Cross(arms[28]))
}

func sameWithHand(got, want crystal.Structure) bool {
	return identical(got, want, 1e-4) && hand(got)/hand(want) > 0.99
}

const hostileTitle = "a\nb 5 atoms\ndata_x\r\" ' \\ = # ! CELL 1 2 3 4 5 6 7 _cell_length_a"

func writeAll(t *testing.T) map[string]crystal.Structure {
	t.Helper()
	written := map[string]crystal.Structure{}
	for _, f := range Formats() {
		for i, cell := range awkwardCells {
			path := filepath.Join(t.TempDir(), fmt.Sprint(i, f.Patterns[0][1:]))
			if err := WriteFile(path, Frame{Structure: chiral(cell), Title: hostileTitle}); err != nil {
				t.Fatal(err)
			}
			written[path] = chiral(cell)
		}
	}
	return written
}

func TestWrittenFilesReadBack(t *testing.T) {
	for path, want := range writeAll(t) {
		if got, err := ReadOne(path, Options{}); err != nil || !sameWithHand(got.Structure, want) {
			t.Errorf("%s: got %v, %v", filepath.Base(path), got.Structure, err)
		}
	}
}

func TestOccupanciesAndFramesAsTheTableSays(t *testing.T) {
	partial := Frame{Structure: rutile()}
	partial.Occupancies = []float64{0.25, 1, 1, 1, 1, 0.5}
	for _, f := range Formats() {
		for _, c := range []struct {
			frames []Frame
			able   bool
		}{{[]Frame{partial}, f.Occupancies}, {[]Frame{{Structure: rutile()}, {Structure: chiral(awkwardCells[0])}}, f.ManyFrames}} {
			path := filepath.Join(t.TempDir(), "out"+f.Patterns[0][1:])
			err := WriteFile(path, c.frames...)
			got, readErr := ReadFile(path, Options{})
			if !c.able && (!fault.IsInput(err) || readErr == nil) {
				t.Errorf("%s takes what it cannot hold: %v", f.Name, err)
			}
			if c.able && !slices.EqualFunc(got, c.frames, func(a, b Frame) bool { return identical(a.Structure, b.Structure, 1e-5) }) {
				t.Errorf("%s: got %v, %v, %v", f.Name, got, err, readErr)
			}
		}
	}
}

func TestKeysOfExtendedXYZ(t *testing.T) {
	frame := Frame{Structure: rutile(), Info: []Field{{"trial", "3"}, {"energy", "-53.5"}, {"a note", `say "x=1" \ y`}}}
	var b bytes.Buffer
	for range 2 {
		if err := Write(&b, "extxyz", frame); err != nil {
			t.Fatal(err)
		}
	}
	path := testenv.TempFile(t, "trials.extxyz", b.String())
	if got, err := ReadFile(path, Options{}); err != nil || len(got) != 2 || !slices.Equal(got[1].Info, frame.Info) {
		t.Errorf("got %v, %v", got, err)
	}
	got := testenv.RunPython(t, `import ase.io, sys; a = ase.io.read(sys.argv[1]); print(a.info["trial"] + 1, a.get_potential_energy(), a.info["a note"])`, path)
	if want := `4 -53.5 say "x=1" \ y` + "\n"; string(got) != want {
		t.Errorf("ASE reads %s", got)
	}
}

func TestForPath(t *testing.T) {
	for path, want := range map[string]string{
		"run/Best.CIF": "cif", "POSCAR": "poscar", "CONTCAR_2": "poscar", "x.poscar": "poscar", "POSCAR.cif": "cif",
		"quartz.lmp": "lammps", "data.vasp": "poscar", "a.xyz": "extxyz", "scan.xy": "", "data.xy": "", "POSCAR/a": "",
	} {
		if got, _ := ForPath(path); got.Name != want {
			t.Errorf("%s implies %q, want %q", path, got.Name, want)
		}
	}
}

func TestDocsListTheFormatsAndLimits(t *testing.T) {
	var page []byte
	for _, name := range []string{"structure-files.md", "limits.md"} {
		page = append(page, testenv.Must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", name)))...)
	}
	yes := map[bool]string{true: "yes", false: "no"}
	table := "|---|---|---|---|\n"
	for _, f := range Formats() {
		table += fmt.Sprintf("| %s | `%s` | %s | %s |\n", f.Description, strings.Join(f.Patterns, "`, `"), yes[f.ManyFrames], yes[f.Occupancies])
	}
	plain := strings.ReplaceAll(string(page), ",000", "000")
	for _, want := range []string{table + "\n", fmt.Sprintf("| %d |", maxAtoms), fmt.Sprintf("| %d |", maxFileAtoms), fmt.Sprintf("| %d |", maxSites)} {
		if !strings.Contains(plain, want) {
			t.Errorf("the page lacks\n%s", want)
		}
	}
}
