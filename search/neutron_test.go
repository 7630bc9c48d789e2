package search

import (
	"path/filepath"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// orderedOlivine is MnFeSiO₄ with Fe on the centres of symmetry, and otherwise forsterite's coordinates.
func orderedOlivine(t *testing.T) crystal.Structure {
	const magnesium, manganese, iron = 12, 25, 26
	s := testenv.Must(format.ReadOne(filepath.Join(testenv.Root(t), "testdata", "forsterite.cif"), format.Options{})).Structure
	s.Cell = testenv.Must(crystal.NewCell(4.86, 10.54, 6.17, 90, 90, 90))
	for i, e := range s.Elements {
		if z := s.Positions[i][2]; e == magnesium && (z == 0 || z == 0.5) {
			s.Elements[i] = iron
		} else if e == magnesium {
			s.Elements[i] = manganese
		}
	}
	return s
}

func TestNeutronsSettleWhatXRaysLeaveOpen(t *testing.T) {
	answer := orderedOlivine(t)
	sim := powder.Simulation{Radiation: pattern.Radiation{Wavelength: 1.5406}, Lorentzian: 0.5, Counts: 1000, Background: 100, B: 0.6, Noise: true}
	xrays := testenv.Must(powder.Simulate(answer, sim))
	sim.Neutron, sim.Radiation.Wavelength, sim.Width = true, 1.909, 0.3
	neutrons := testenv.Must(powder.Simulate(answer, sim))

	job, options := Job{Formula: answer.Formula(), Cell: answer.Cell, Scan: &xrays}, Options{Trials: 6, Workers: 1}
	if r := testenv.Must(Solve(t.Context(), filepath.Join(t.TempDir(), "run"), job, options)); r.Verdict != Doubtful {
		t.Errorf("X-rays alone: %s: %s", r.Verdict, r.Reason)
	}
	job.Neutron = &neutrons
	r := testenv.Must(Solve(t.Context(), filepath.Join(t.TempDir(), "run"), job, options))
	if right := crystal.Same(answer, r.Candidates[0].Symmetrized, crystal.Tolerance{}); r.Verdict != Solved || !right {
		t.Errorf("both scans: right is %v, and %s: %s", right, r.Verdict, r.Reason)
	}
}
