package crystal

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

const matchWithPymatgen = `
import json, sys
from pymatgen.analysis.structure_matcher import StructureMatcher
from pymatgen.core import Structure
matcher = StructureMatcher(ltol=0.05, stol=0.3, angle_tol=3, primitive_cell=False, attempt_supercell=True)
out = []
for pair in json.load(open(sys.argv[1])):
    a, b = (Structure(s["cell"], s["elements"], s["positions"]) for s in pair)
    rms, largest = matcher.get_rms_dist(a, b) or (99, 99)
    unit = (a.volume / len(a) * b.volume / len(b)) ** (1 / 6)
    out.append({"rms": rms * unit, "max": largest * unit})
print(json.dumps(out))
`

func TestCompareAgreesWithPymatgen(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	pairs := make([][2]Structure, 40)
	for i := range pairs {
		s := randomStructure(rng, 4)
		other, _ := shaken(rng, s.Repeat([3]int{1 + i%2, 1, 1}), 0.4*rng.Float64())
		other.Cell[2] = other.Cell[2].Scale(1 + 0.03*rng.Float64())
		pairs[i] = [2]Structure{disguised(rng, other), s}
	}
	path := filepath.Join(t.TempDir(), "pairs.json")
	data, _ := json.Marshal(pairs)
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	var peers []Match
	if err := json.Unmarshal(testenv.RunPython(t, matchWithPymatgen, path), &peers); err != nil || len(peers) != len(pairs) {
		t.Fatal(len(peers), err)
	}
	for i, want := range peers {
		got, same := Compare(pairs[i][0], pairs[i][1], Tolerance{})
		if same && (math.Abs(got.RMS-want.RMS) > 0.003 || math.Abs(got.Max-want.Max) > 0.006) || !same && want.RMS < 0.247 {
			t.Errorf("pair %d: got %v, %v; pymatgen has %v", i, got, same, want)
		}
	}
}
