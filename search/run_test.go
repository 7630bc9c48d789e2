package search

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
)

func TestTrialsDoNotDependOnHowTheyRun(t *testing.T) {
	const trials = 12
	want, _ := solved(t, Options{Trials: trials, Workers: 1})

	t.Run("workers", func(t *testing.T) {
		got, _ := solved(t, Options{Trials: trials, Workers: 3})
		requireSameFiles(t, got, want)
	})
	t.Run("extended", func(t *testing.T) {
		got, _ := solved(t, Options{Trials: 5, Workers: 1})
		testenv.Must(Resume(t.Context(), got, Options{Trials: trials, Workers: 1}))
		requireSameFiles(t, got, want)
	})
	t.Run("damaged and torn", func(t *testing.T) {
		got := t.TempDir()
		if err := os.CopyFS(got, os.DirFS(want)); err != nil {
			t.Fatal(err)
		}
		path := filepath.Join(got, "journal", "0-of-1.jsonl")
		journal := bytes.Replace(testenv.Must(os.ReadFile(path)), []byte(`"energy":-`), []byte(`"energy":-9`), 1)
		if err := os.WriteFile(path, journal[:bytes.Index(journal, []byte(`"trial":8`))+50], 0o666); err != nil {
			t.Fatal(err)
		}
		if r := testenv.Must(Load(t.Context(), got)); !slices.Equal(r.FirstMissing, []int{0, 8, 9, 10, 11}) || len(r.Warnings) != 1 {
			t.Errorf("missing %v, warnings %q", r.FirstMissing, r.Warnings)
		}
		testenv.Must(Resume(t.Context(), got, Options{Workers: 1}))
		requireSameFiles(t, got, want)
	})
	t.Run("merged", func(t *testing.T) {
		even, _ := solved(t, Options{Trials: trials, Workers: 1, Shard: Shard{Index: 0, Count: 2}})
		odd, _ := solved(t, Options{Trials: trials, Workers: 1, Shard: Shard{Index: 1, Count: 2}})
		got := filepath.Join(t.TempDir(), "merged")
		if r := testenv.Must(Merge(t.Context(), got, odd, odd)); !slices.Equal(r.FirstMissing, []int{0, 2, 4, 6, 8, 10}) || r.Trials != 6 {
			t.Errorf("%d trials, missing %v", r.Trials, r.FirstMissing)
		}
		testenv.Must(Merge(t.Context(), got, got, even, odd))
		requireSameFiles(t, got, want)
	})
	t.Run("shared directory", func(t *testing.T) {
		got, errs := filepath.Join(t.TempDir(), "shared"), make(chan error)
		for i := range 3 {
			go func() {
				_, err := Solve(t.Context(), got, siliconJob(), Options{Trials: trials, Workers: 1, Shard: Shard{Index: i, Count: 3}})
				errs <- err
			}()
		}
		if err := errors.Join(<-errs, <-errs, <-errs); err != nil {
			t.Fatal(err)
		}
		requireSameFiles(t, got, want)
	})
}

func TestRunWithoutLimitsStopsAtTheSameTrial(t *testing.T) {
	want, one := solved(t, Options{Workers: 1})
	got, _ := solved(t, Options{Workers: 3})
	requireSameFiles(t, got, want)
	if one.Verdict != Solved || len(one.Trace) == 0 {
		t.Errorf("verdict %q, and a trace of %d points", one.Verdict, len(one.Trace))
	}
	loaded, resumed := testenv.Must(Load(t.Context(), got)), testenv.Must(Resume(t.Context(), got, Options{}))
	if loaded.Trials != one.Trials || resumed.Trials != one.Trials || loaded.Stop != one.Stop {
		t.Errorf("%d trials when loaded (%s) and %d when resumed, want %d", loaded.Trials, loaded.Stop, resumed.Trials, one.Trials)
	}
}

func TestTimeLimitIsNotGrantedTwice(t *testing.T) {
	dir, first := solved(t, Options{Time: 500 * time.Millisecond, Workers: 1})
	again := testenv.Must(Resume(t.Context(), dir, Options{}))
	if !strings.Contains(first.Stop, "time limit") || again.Stop != first.Stop || again.Trials != first.Trials {
		t.Errorf("%d trials (%s), then %d (%s)", first.Trials, first.Stop, again.Trials, again.Stop)
	}
}

func TestRunInProgress(t *testing.T) {
	dir := t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	r, err := Solve(ctx, dir, siliconJob(), Options{Trials: 1e6, Workers: 1, Progress: func(p Progress) {
		if p.Done == 0 || ctx.Err() != nil {
			return
		}
		if r := testenv.Must(Load(ctx, dir)); r.Trials != p.Done || !strings.Contains(r.Stop, "in progress") {
			t.Errorf("loaded %d of %d trials: %s", r.Trials, p.Done, r.Stop)
		}
		if _, err := Resume(ctx, dir, Options{}); !fault.IsInput(err) {
			t.Errorf("a second writer got %v", err)
		}
		interrupt()
	}})
	if !errors.Is(err, context.Canceled) || r.Trials == 0 || !slices.Contains(r.Files, bestFile) {
		t.Errorf("the interrupted run gave %v and %+v", err, r)
	}
}

func TestExternalEnergy(t *testing.T) {
	calls, steps := 0, 0
	// Springs pull each atom to a place of its own.
	springs := func(s crystal.Structure, gradient []float64) (energy float64, _ error) {
		calls++
		for i, x := range s.Coordinates() {
			stretch := x - float64(i*i%7)*0.7
			energy, gradient[i] = energy+stretch*stretch, 2*stretch
		}
		return energy, nil
	}
	job, dir := siliconJob(), t.TempDir()
	job.Method = "relax"
	r := testenv.Must(Solve(t.Context(), dir, job, Options{Trials: 2, Energy: springs, Observe: func(int, Step) { steps++ }}))
	if r.Evaluations != calls || steps == 0 || math.Abs(r.Candidates[0].Energy) > 0.01 {
		t.Errorf("%d evaluations, %d calls, %d steps, energy %g", r.Evaluations, calls, steps, r.Candidates[0].Energy)
	}
	if _, err := Resume(t.Context(), dir, Options{Trials: 3}); !fault.IsInput(err) {
		t.Errorf("resuming with LAMMPS gave %v", err)
	}
	broken := func(crystal.Structure, []float64) (float64, error) { return 0, errors.New("the client hung up") }
	if _, err := Resume(t.Context(), dir, Options{Trials: 3, Energy: broken}); err == nil || !strings.Contains(err.Error(), "hung up") {
		t.Errorf("a broken energy gave %v", err)
	}
	undefined := func(crystal.Structure, []float64) (float64, error) { return math.NaN(), nil }
	if r, err := Resume(t.Context(), dir, Options{Trials: 3, Energy: undefined}); err == nil || r.Trials != 2 {
		t.Errorf("an energy of NaN gave %v", err)
	}
}
