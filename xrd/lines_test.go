package xrd

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
)

// pymatgenPatterns takes files, or structures as JSON.
const pymatgenPatterns = `
import json, sys
import ase.io
from pymatgen.analysis.diffraction.xrd import XRDCalculator
from pymatgen.core import Structure

def load(argument):
    if argument.startswith("{"):
        return json.loads(argument)
    atoms = ase.io.read(argument)
    return dict(cell=atoms.cell[:].tolist(), elements=list(atoms.symbols), positions=atoms.get_scaled_positions().tolist())

out = []
for s in map(load, sys.argv[1:]):
    species = [{e: o} for e, o in zip(s["elements"], s.get("occupancies", [1] * len(s["elements"])))]
    calculator = XRDCalculator(1.5406, debye_waller_factors={e: 0.8 for e in s["elements"]})
    pattern = calculator.get_pattern(Structure(s["cell"], species, s["positions"]), two_theta_range=(10, 75))
    out.append(dict(structure=s, angles=pattern.x.tolist(), intensities=pattern.y.tolist()))
print(json.dumps(out))
`

func compareWithPymatgen(t *testing.T, arguments ...string) {
	t.Helper()
	var patterns []struct {
		Structure           crystal.Structure
		Angles, Intensities []float64
	}
	if err := json.Unmarshal(testenv.RunPython(t, pymatgenPatterns, arguments...), &patterns); err != nil || len(patterns) == 0 {
		t.Fatal(len(patterns), err)
	}
	for _, p := range patterns {
		lines, err := Lines(p.Structure, 1.5406, Interval{10, 75}, 0.8)
		if err != nil {
			t.Fatal(err)
		}
		strongest, worst := 0.0, 0.0
		for _, line := range lines {
			strongest = max(strongest, line.Intensity)
		}
		difference := map[float64]float64{} // by angle, to a hundredth of a degree
		for _, line := range lines {
			difference[math.Round(100*line.TwoTheta)] += 100 * line.Intensity / strongest
		}
		for i, angle := range p.Angles {
			difference[math.Round(100*angle)] -= p.Intensities[i]
		}
		for _, d := range difference {
			worst = max(worst, math.Abs(d))
		}
		if t.Logf("%s: off by up to %.2f%% of the strongest line", p.Structure.Formula(), worst); !(worst < 2) {
			t.Fail()
		}
	}
}

func TestReferenceStructuresAgreeWithPymatgen(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "cases", "reference"), "*.extxyz"))
	compareWithPymatgen(t, files...)
}

func TestPartlyOccupiedTriclinicStructuresAgreeWithPymatgen(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var arguments []string
	for range 3 {
		s := randomStructure(rng)
		for i := range s.Elements {
			s.Elements[i] = []crystal.Element{8, 14, 20}[i%3]
			s.Occupancies = append(s.Occupancies, rng.Float64())
		}
		text, _ := json.Marshal(s)
		arguments = append(arguments, string(text))
	}
	compareWithPymatgen(t, arguments...)
}

func TestFormFactorsAgreeWithGemmi(t *testing.T) {
	var want [][3]float64
	script := `import gemmi; print([[gemmi.Element(z).it92.calculate_sf(s * s) for s in (0, 0.3, 1.5)] for z in range(1, 99)])`
	if err := json.Unmarshal(testenv.RunPython(t, script), &want); err != nil || len(want) != 98 {
		t.Fatal(len(want), err)
	}
	for z, values := range want {
		for i, s := range []float64{0, 0.3, 1.5} {
			if got := FormFactor(crystal.Element(z+1), s); !(math.Abs(got-values[i]) < 1e-3) {
				t.Errorf("%s at %g: %g, want %g", crystal.Element(z+1), s, got, values[i])
			}
		}
	}
}

func TestForwardScatteringCountsTheElectrons(t *testing.T) {
	for e := crystal.Element(1); e <= 98; e++ {
		if f := FormFactor(e, 0); !(math.Abs(f/float64(e)-1) < 0.002) {
			t.Errorf("%s: f(0) = %g", e, f)
		}
	}
}

func TestRValue(t *testing.T) {
	for _, c := range []struct {
		calculated []float64
		want       float64
	}{{[]float64{30, 10, 0}, 0}, {[]float64{1, 1, 0}, 0.5}, {[]float64{0, 0, 0}, 1}, {[]float64{0, 0, 7}, 2}} {
		if got := RValue([]float64{3, 1, 0}, c.calculated); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%v: %g, want %g", c.calculated, got, c.want)
		}
	}
}
