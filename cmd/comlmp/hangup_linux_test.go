package main

import (
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

func TestHangupWritesResults(t *testing.T) {
	// A handler here lets the child start with the default action, even under nohup.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGHUP)
	defer signal.Stop(caught)
	dir, scratch := filepath.Join(t.TempDir(), "run"), t.TempDir()
	var printed strings.Builder
	cmd := exec.Command("comlmp", append(solveSilicon(dir), "--trials", "1000000", "--jobs", "1")...)
	cmd.Stderr, cmd.SysProcAttr, cmd.Env = &printed, &syscall.SysProcAttr{Setpgid: true}, append(os.Environ(), "TMPDIR="+scratch)
	testenv.Check(t, cmd.Start())
	await(t, "a trial", func() bool {
		journal, _ := os.ReadFile(filepath.Join(dir, "journal", "0-of-1.jsonl"))
		return strings.Contains(string(journal), `"result"`)
	})
	for range 2 {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGHUP)
	}
	_ = cmd.Wait()
	if _, err := os.Stat(filepath.Join(dir, "best.cif")); err != nil || !strings.Contains(printed.String(), "comlmp resume") {
		t.Errorf("%v, and it printed %q", err, &printed)
	}
	if left := testenv.Must(os.ReadDir(scratch)); len(left) > 0 {
		t.Errorf("temporary files are left: %v", left)
	}
}
