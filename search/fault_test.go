package search

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/search/internal/rundir"
)

// The workers of a test act out the fault that these variables name: all of them, or only the one
// that is first to create a file.
const faultVariable, onceVariable = "TEST_WORKER_FAULT", "TEST_WORKER_ONCE"

const lammpsError = "ERROR: Lost atoms (src/thermo.cpp:439)"

// actOutFault stands in for a worker that starts well and fails in its first trial.
func actOutFault() {
	fault := os.Getenv(faultVariable)
	if fault == "" {
		return
	}
	if once := os.Getenv(onceVariable); once != "" && os.Mkdir(once, 0o777) != nil {
		return
	}
	requests, replies := json.NewDecoder(os.NewFile(3, "")), os.NewFile(4, "")
	var request struct{ Trial int }
	_ = requests.Decode(new(any))
	fmt.Fprintln(replies, `{"Ready": "1 Jan 2000"}`)
	_ = requests.Decode(&request)
	switch fault {
	case "error":
		fmt.Println("a banner\n" + lammpsError)
		os.Exit(1)
	case "killed":
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
	case "NaN":
		fmt.Fprintf(replies, `{"Outcome": {"trial": %d, "error": "not a number"}}`, request.Trial)
	}
	time.Sleep(time.Hour)
}

func TestFaultyWorkerIsReplaced(t *testing.T) {
	for fault, want := range map[string]struct {
		failed  int
		message string
	}{
		"error":  {1, lammpsError},
		"NaN":    {1, "not a number"},
		"killed": {0, "signal: killed"},
		"hung":   {0, "the worker hung"},
	} {
		t.Run(fault, func(t *testing.T) {
			t.Setenv(faultVariable, fault)
			t.Setenv(onceVariable, filepath.Join(t.TempDir(), "once"))
			dir, r := solved(t, Options{Trials: 3, Workers: 1, Patience: 3 * time.Second})
			if r.Failed != want.failed || r.Trials != 3-want.failed || !strings.Contains(strings.Join(r.Warnings, "\n"), want.message) {
				t.Errorf("%d trials, %d failed, warnings %q", r.Trials, r.Failed, r.Warnings)
			}
			index := testenv.Must(rundir.ReadIndex(dir))
			defer index.Close()
			if recorded := testenv.Must(index.Read(0)).Error; want.failed > 0 && !strings.Contains(recorded, want.message) {
				t.Errorf("the journal has %q", recorded)
			}
		})
	}
}

func TestRunStopsEarlyWhenAllWorkersFail(t *testing.T) {
	t.Setenv(faultVariable, "error")
	dir := t.TempDir()
	r, err := Solve(t.Context(), dir, siliconJob(), Options{Trials: 1000, Workers: 2})
	if err == nil || !strings.Contains(err.Error(), lammpsError) || r.Failed > 10 || r.Verdict != NotSolved {
		t.Errorf("got %v and %+v", err, r)
	}
	if _, err := os.Stat(filepath.Join(dir, bestFile)); err == nil {
		t.Errorf("there is a %s", bestFile)
	}
}
