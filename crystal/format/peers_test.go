//go:build cgo

package format

import (
	"encoding/json"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
)

type reading struct {
	Path, Peer, Error string
	Structure         crystal.Structure
}

func readWithPeers(t *testing.T, paths []string) (readings []reading) {
	t.Helper()
	script, err := os.ReadFile("testdata/peers.py")
	if err != nil {
		t.Fatal(err)
	}
	var args []string
	for _, path := range paths {
		f, _ := ForPath(path)
		args = append(args, f.Name, path)
	}
	if err := json.Unmarshal(testenv.RunPython(t, string(script), args...), &readings); err != nil || len(readings) < len(paths) {
		t.Fatal(len(readings), err)
	}
	return readings
}

func TestPeersReadWhatIsWritten(t *testing.T) {
	written := writeAll(t)
	for _, r := range readWithPeers(t, slices.Collect(maps.Keys(written))) {
		if !sameWithHand(r.Structure, written[r.Path]) {
			t.Errorf("%s reads %s as %v %s", r.Peer, filepath.Base(r.Path), r.Structure, r.Error)
		}
	}
}

func TestLAMMPSReadsAndRewritesWhatIsWritten(t *testing.T) {
	if _, err := exec.LookPath("lmp"); err != nil {
		t.Skip(err)
	}
	for _, cell := range awkwardCells {
		dir := t.TempDir()
		if err := WriteFile(filepath.Join(dir, "in.data"), Frame{Structure: chiral(cell), Title: hostileTitle}); err != nil {
			t.Fatal(err)
		}
		cmd := exec.Command("lmp", "-log", "none")
		cmd.Dir, cmd.Stdin = dir, strings.NewReader("units metal\nread_data in.data\nwrite_data out.data\n")
		cmd.Env = append(os.Environ(), "OMPI_MCA_ess_singleton_isolated=1", "OMPI_MCA_btl=self", "OMPI_MCA_pml=ob1")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		}
		if got, err := ReadOne(filepath.Join(dir, "out.data"), Options{}); err != nil || !sameWithHand(got.Structure, chiral(cell)) {
			t.Errorf("got %v, %v", got.Structure, err)
		}
	}
}

// peerFailings are the public files that some peers misread, with their numbers of sites.
var peerFailings = map[string]struct{ peers, formula string }{
	"nosymops_Ni.cif":             {"ASE gemmi pymatgen", "Ni4"},       // they miss the symbol
	"nosymops_brucite.cif":        {"ASE gemmi pymatgen", "MgO2H2"},    // H is split, without an occupancy
	"oldsymbol_Fd3m_diamond.cif":  {"ASE gemmi", "C8"},                 // unknown symbol
	"coesite_amcsd.cif":           {"ASE", "Si16O32"},                  // unknown symbol
	"forsterite_amcsd.cif":        {"ASE", "Si4Mg8O16"},                // unknown symbol
	"quartz_low_amcsd.cif":        {"gemmi", "Si3O6"},                  // a special position is doubled
	"partial_occ_LGPS.cif":        {"ASE", "Li28Ge4P6S24"},             // one element for each site
	"partial_occ_qandilite.cif":   {"ASE", "Ti24Mg24O32"},              // one element for each site
	"POSCAR_vasp4_negscale_FePO4": {"ASE", "Fe4P4O16"},                 // the volume is taken for a factor
	"POSCAR_vasp4_quartz":         {"ASE pymatgen", "Si3O6"},           // they invent elements
	"shelxl_2240189.res":          {"ASE pymatgen", "Fe6O198Cl36H108"}, // they read only AIRSS's dialect
}

func TestPublicFilesAgreeWithPeers(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "data", "structures"), "*", "*"))
	for _, r := range readWithPeers(t, paths) {
		name, options := filepath.Base(r.Path), Options{Frame: new(int)}
		if name == "POSCAR_vasp4_quartz" {
			options.Elements = []crystal.Element{14, 8}
		}
		got, err := ReadOne(r.Path, options)
		agrees := identical(got.Structure, r.Structure, 2e-3)
		if known := peerFailings[name]; strings.Contains(known.peers, r.Peer) {
			agrees = got.Formula().String() == known.formula
		}
		if err != nil || !agrees {
			t.Errorf("%s: got %s, %v; %s has %s %s", name, got.Formula(), err, r.Peer, r.Structure.Formula(), r.Error)
		}
	}
}

// No peer applies SHELX's symmetry, but the file's UNIT line states the contents of the cell.
func TestPublicSHELXFileHasItsStatedContents(t *testing.T) {
	got, err := ReadOne(testenv.Shared(t, "data", "structures", "other", "shelxl_2240189.res"), Options{})
	amounts := map[string]float64{}
	for i, e := range got.Elements {
		amounts[e.String()] += got.Occupancy(i)
	}
	want := map[string]float64{"Fe": 6, "Cl": 18, "O": 126, "H": 108}
	if err != nil || !maps.EqualFunc(amounts, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("got %v, %v; want %v", amounts, err, want)
	}
}
