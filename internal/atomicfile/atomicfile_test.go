package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
)

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %.20q, %v; want %q", path, got, err, want)
	}
}

func TestFailureLeavesTheOldFileAlone(t *testing.T) {
	dir := t.TempDir()
	path, failure := filepath.Join(dir, "result"), errors.New("failure")
	testenv.Check(t, WriteFile(path, []byte("old")))
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return failure
	})
	if !errors.Is(err, failure) {
		t.Errorf("error %v", err)
	}
	wantContent(t, path, "old")
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("left behind %v", entries)
	}
}

func TestKeepsLinksAndPermissions(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	testenv.Check(t, os.WriteFile(target, nil, 0o600))
	testenv.Check(t, os.Symlink(target, link))
	testenv.Check(t, WriteFile(link, []byte("new")))
	wantContent(t, target, "new")
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the target is now %v, %v", info, err)
	}
}

func TestBadPathsAreBadInput(t *testing.T) {
	dir := t.TempDir()
	for path, phrase := range map[string]string{dir: "is a directory", filepath.Join(dir, "absent", "x"): "no directory"} {
		if err := WriteFile(path, nil); !fault.IsInput(err) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("error %v, want %q", err, phrase)
		}
	}
}
