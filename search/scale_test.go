package search

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/search/internal/cluster"
	"github.com/comlmp/comlmp/search/internal/rundir"
	"github.com/comlmp/comlmp/search/internal/trial"
)

// TestManyTrials measures what docs/clusters.md reports: the parent's part of each trial, from the
// journal through the ranking to trials.extxyz. The results are real ones, right and wrong, used
// again and again with the origin moved and the atoms shaken.
func TestManyTrials(t *testing.T) {
	testenv.Long(t)
	m, results := quartzResults(t)
	for _, n := range []int{1000, 10_000, 100_000} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 1))
			journal := testenv.Must(rundir.OpenJournal(dir, cluster.Whole))
			defer journal.Close()
			frames := testenv.Must(os.Create(filepath.Join(dir, trialsFile)))
			defer frames.Close()
			r := &run{manifest: m, journal: journal, shard: cluster.Whole, plan: rundir.Plan{Trials: n}, tally: newTally(m, frames)}

			heap, began := liveHeap(), cpuTime()
			for i := range n {
				result := results[rng.IntN(len(results))]
				result.Structure = shaken(result.Structure, 0.001, rng)
				result.Energy += 0.001 * rng.Float64()
				if err := r.accept(t.Context(), rundir.Outcome{Trial: i, Result: &result}); err != nil {
					t.Fatal(err)
				}
			}
			each, grown, comparisons := (cpuTime()-began)/time.Duration(n), liveHeap()-heap, r.tally.ranking.Comparisons
			t.Logf("%v of CPU a trial, %.1f MB kept, %d comparisons, journal of %.1f MB", each, float64(grown)/1e6, comparisons,
				float64(testenv.Must(os.Stat(filepath.Join(dir, "journal", "0-of-1.jsonl"))).Size())/1e6)
			if grown > 1e6+50*n || comparisons > 2*n {
				t.Error("memory or comparisons grow too fast")
			}
		})
	}
}

// quartzResults runs the paper's method, which fails often enough to give many different structures.
func quartzResults(t *testing.T) (m *manifest, results []trial.Result) {
	job := Job{
		Formula: testenv.Must(crystal.ParseFormula("Si3O6")), Cell: testenv.Must(crystal.NewCell(4.916, 4.916, 5.4054, 90, 90, 120)),
		Supercell: [3]int{2, 2, 1}, Peaks: peakList(20.854, 26.638, 36.536, 39.471, 40.285, 42.441), Method: "paper", Steps: 1000,
	}
	dir := t.TempDir()
	testenv.Must(Solve(t.Context(), dir, job, Options{Trials: 40}))
	index := testenv.Must(rundir.ReadIndex(dir))
	defer index.Close()
	for i := range index.From(0) {
		results = append(results, *testenv.Must(index.Read(i)).Result)
	}
	return testenv.Must(readManifest(dir)), results
}

func liveHeap() int {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
