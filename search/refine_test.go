package search

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/xrd/pattern"
)

func TestBestCandidateIsRefinedBesideAKnownPhase(t *testing.T) {
	const titanium, oxygen, tungsten, x = 22, 8, 74, 0.3048
	rutile := crystal.Structure{
		Cell: testenv.Must(crystal.ParseCell("4.594,4.594,2.959,90,90,90")), Elements: []crystal.Element{titanium, titanium, oxygen, oxygen, oxygen, oxygen},
		Positions: []crystal.Frac{{}, {0.5, 0.5, 0.5}, {x, x, 0}, {-x, -x, 0}, {0.5 + x, 0.5 - x, 0.5}, {0.5 - x, 0.5 + x, 0.5}},
	}
	metal := crystal.Structure{
		Cell: testenv.Must(crystal.ParseCell("3.165,3.165,3.165,90,90,90")), Elements: []crystal.Element{tungsten, tungsten},
		Positions: []crystal.Frac{{}, {0.5, 0.5, 0.5}},
	}
	sim := powder.Simulation{Radiation: testenv.Must(pattern.ParseRadiation("CuKa")), Lorentzian: 0.5, B: 0.5, Background: 50, Noise: true}
	scan := testenv.Must(powder.Simulate(rutile, sim))
	floats.Add(scan.Counts, testenv.Must(powder.Simulate(metal, sim)).Counts)

	dir := filepath.Join(t.TempDir(), "run")
	job := Job{Formula: rutile.Formula(), Cell: rutile.Cell, Scan: &scan, Phases: []crystal.Structure{metal}}
	best := testenv.Must(Solve(t.Context(), dir, job, Options{Trials: 6, Workers: 1})).Candidates[0]
	if best.Refinement == nil || len(best.Refinement.Phases) != 2 || best.Refinement.GoodnessOfFit > 1.3 {
		t.Fatalf("the refinement is %+v", best.Refinement)
	}
	if !crystal.Same(best.Symmetrized, rutile, crystal.Tolerance{RMS: 0.01, Max: 0.01}) {
		t.Errorf("the refined structure is\n%s", best.CIF)
	}
	written := string(testenv.Must(os.ReadFile(filepath.Join(dir, bestFile))))
	if !regexp.MustCompile(`(?m)^O1 +O +0\.\d+\(\d+\)`).MatchString(written) {
		t.Errorf("best.cif has no uncertainties:\n%s", written)
	}
	if again := testenv.Must(Load(t.Context(), dir)).Candidates[0].CIF; again != written {
		t.Errorf("the run gives another CIF when it is loaded:\n%s", again)
	}
}
