package search

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testcase/compound"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/search/internal/rundir"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

var writeFixture = flag.Bool("write-fixture", false, "write testdata/format-2 anew; never do so once that format is released")

const (
	fixture       = "testdata/format-1"
	fixtureTrials = 8
	fixture2      = "testdata/format-2"
)

// TestFormat1StaysReadable opens a run directory that an earlier build wrote.
func TestFormat1StaysReadable(t *testing.T) {
	dir := copyOfFixture(t)
	requireWholeManifest(t, dir)
	r := testenv.Must(Load(t.Context(), dir))
	if r.Trials != fixtureTrials || r.Candidates[0].SpaceGroup != "Fd-3m" || r.Job.Scan == nil || testenv.Must(readManifest(dir)).Reduction == nil {
		t.Errorf("%d trials, the best in %s", r.Trials, r.Candidates[0].SpaceGroup)
	}
	if r := testenv.Must(Resume(t.Context(), dir, Options{Trials: fixtureTrials + 1})); r.Trials != fixtureTrials+1 {
		t.Errorf("%d trials after resuming", r.Trials)
	}
}

func TestNewerFormatIsRefused(t *testing.T) {
	dir := copyOfFixture(t)
	if err := os.WriteFile(filepath.Join(dir, "run.json"), []byte(`{"format": 99, "job": "of another shape"}`), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := Resume(t.Context(), dir, Options{}); !fault.IsInput(err) || !strings.Contains(err.Error(), "format 99") {
		t.Errorf("got %v", err)
	}
}

func copyOfFixture(t *testing.T) string {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(fixture)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestFormat2StaysReadable(t *testing.T) {
	if *writeFixture {
		makeFixture(t)
	}
	dir := t.TempDir()
	testenv.Check(t, os.CopyFS(dir, os.DirFS(fixture2)))
	requireWholeManifest(t, dir)
	r := testenv.Must(Resume(t.Context(), dir, Options{Trials: 4}))
	if best := r.Candidates[0]; r.Trials != 4 || best.SpaceGroup != "Fm-3m" || best.Formula != "Na0.9K0.1Cl" || r.NeutronReduction == nil || !r.Cells[0].Best {
		t.Errorf("%d trials, the best %s in %s", r.Trials, best.Formula, best.SpaceGroup)
	}
}

func requireWholeManifest(t *testing.T, dir string) {
	strict := json.NewDecoder(bytes.NewReader(testenv.Must(os.ReadFile(filepath.Join(dir, "run.json")))))
	strict.DisallowUnknownFields()
	if err := strict.Decode(new(manifest)); err != nil {
		t.Errorf("part of the manifest would be lost: %v", err)
	}
}

// makeFixture has a shared site, two scans and no cell. It keeps only the files from which the others are derived.
func makeFixture(t *testing.T) {
	if rundir.Format != 2 {
		t.Fatal("this build no longer writes format 2")
	}
	halite, dir := testenv.Must(compound.Structure("halite")), t.TempDir()
	sim := powder.Simulation{
		Radiation: pattern.Radiation{Wavelength: 1.5406}, Range: xrd.Interval{Low: 25, High: 80},
		Step: 0.1, Width: 0.4, Background: 50, B: 0.5, Noise: true,
	}
	xrays := testenv.Must(powder.Simulate(halite, sim))
	sim.Neutron = true
	neutrons := testenv.Must(powder.Simulate(halite, sim))
	job := Job{Composition: testenv.Must(crystal.ParseComposition("Na0.9K0.1Cl")), Scan: &xrays, Neutron: &neutrons}
	testenv.Must(Solve(t.Context(), dir, job, Options{Trials: 3, Workers: 1}))
	for _, name := range []string{"run.json", "journal/0-of-1.jsonl"} {
		path := filepath.Join(fixture2, name)
		_ = os.MkdirAll(filepath.Dir(path), 0o777)
		if err := os.WriteFile(path, testenv.Must(os.ReadFile(filepath.Join(dir, name))), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
