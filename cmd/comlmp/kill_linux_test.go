package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

const killedTrials = 40

// solveSilicon gives the arguments of a run with quick trials.
func solveSilicon(dir string) []string {
	return append(strings.Fields("solve --formula Si8 --cell 5.431,5.431,5.431,90,90,90 --peaks 28.450,47.315,56.138 "+
		"--wavelength 1.541 --method relax --jobs 2 --trials "+strconv.Itoa(killedTrials)), "--out", dir)
}

func runComlmp(t *testing.T, args ...string) {
	t.Helper()
	if out, err := exec.Command("comlmp", args...).CombinedOutput(); err != nil {
		t.Fatalf("comlmp %v: %v\n%s", args, err, out)
	}
}

// finalTrials returns trials.extxyz without the CPU times.
func finalTrials(t *testing.T, dir string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, "trials.extxyz"))
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`cpu_seconds=\S+`).ReplaceAllString(string(data), "")
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

// childrenOf finds processes by their parent, which /proc/PID/stat has after the name and the state.
func childrenOf(parent int) (pids []int) {
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		if fields := statFields(path); len(fields) > 1 && fields[1] == strconv.Itoa(parent) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			pids = append(pids, pid)
		}
	}
	return pids
}

func statFields(path string) []string {
	stat, _ := os.ReadFile(path)
	return strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
}

// blows are the ways in which a run is disturbed.
var blows = []func(parent int, workers []int){
	func(parent int, _ []int) { _ = syscall.Kill(parent, syscall.SIGKILL) },
	func(_ int, workers []int) {
		for _, pid := range workers {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	},
	func(parent int, _ []int) { _ = syscall.Kill(-parent, syscall.SIGINT) }, // the whole group, as from a terminal
	func(parent int, _ []int) { _ = syscall.Kill(parent, syscall.SIGTERM) },
	func(parent int, workers []int) { // a worker that hangs must die with its parent too
		for _, pid := range workers {
			_ = syscall.Kill(pid, syscall.SIGSTOP)
		}
		_ = syscall.Kill(parent, syscall.SIGKILL)
	},
}

// disturb strikes a run once its journal has so many lines, and waits until none of it is left.
func disturb(t *testing.T, dir string, lines int, blow func(int, []int), flags ...string) (printed string) {
	var stderr strings.Builder
	cmd := exec.Command("comlmp", append(solveSilicon(dir), flags...)...)
	cmd.Stderr = &stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	await(t, "the journal", func() bool {
		journal, err := os.ReadFile(filepath.Join(dir, "journal", "0-of-1.jsonl"))
		return err == nil && bytes.Count(journal, []byte("\n")) >= lines
	})
	workers := childrenOf(cmd.Process.Pid)
	blow(cmd.Process.Pid, workers)
	_ = cmd.Wait()
	for _, pid := range workers {
		await(t, "a worker to end", func() bool {
			fields := statFields(fmt.Sprintf("/proc/%d/stat", pid))
			return len(fields) == 0 || fields[0] == "Z"
		})
	}
	return stderr.String()
}

func TestDisturbedRunsEndWithTheSameTrials(t *testing.T) {
	undisturbed := t.TempDir()
	runComlmp(t, solveSilicon(undisturbed)...)
	want := finalTrials(t, undisturbed)

	rounds, rng := len(blows), rand.New(rand.NewPCG(7, 7))
	if os.Getenv("COMLMP_LONG") != "" {
		rounds = 50
	}
	for round := range rounds {
		t.Run(fmt.Sprint("round ", round), func(t *testing.T) {
			dir := t.TempDir()
			disturb(t, dir, rng.IntN(killedTrials+2), blows[round%len(blows)])
			runComlmp(t, "resume", dir)
			if finalTrials(t, dir) != want {
				t.Error("the trials differ from those of the undisturbed run")
			}
			if drafts, _ := filepath.Glob(filepath.Join(dir, ".comlmp-*")); drafts != nil {
				t.Errorf("left behind: %v", drafts)
			}
		})
	}

	t.Run("full disk", func(t *testing.T) {
		dir := t.TempDir()
		printed := disturb(t, dir, 1, func(parent int, _ []int) {
			_ = unix.Prlimit(parent, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 20000, Max: 20000}, nil)
		}, "--trials", "1000000", "--jobs", "1")
		if !strings.Contains(printed, "make room") {
			t.Errorf("the run printed:\n%s", printed)
		}
		runComlmp(t, "resume", dir, "--trials", strconv.Itoa(killedTrials))
		if !strings.HasPrefix(finalTrials(t, dir), want) {
			t.Error("the trials differ from those of the undisturbed run")
		}
	})
}
