package search

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/atomicfile"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
)

const wholeJournal = "journal/0-of-1.jsonl"

func contentsOf(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	testenv.Check(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(path)
		files[path] = string(data)
		return err
	}))
	return files
}

func rewrite(t *testing.T, path string, change func([]byte) []byte) {
	testenv.Check(t, os.WriteFile(path, change(testenv.Must(os.ReadFile(path))), 0o666))
}

func replacing(old, with string) func([]byte) []byte {
	return func(data []byte) []byte { return bytes.ReplaceAll(data, []byte(old), []byte(with)) }
}

// requireRefusedUntouched tries each way to open a run.
func requireRefusedUntouched(t *testing.T, dir, phrase string) {
	t.Helper()
	before := contentsOf(t, dir)
	_, load := Load(t.Context(), dir)
	_, merge := Merge(t.Context(), dir, dir)
	_, copied := Merge(t.Context(), filepath.Join(dir, "new"), dir)
	_, resume := Resume(t.Context(), dir, Options{Trials: fixtureTrials + 1})
	for _, err := range []error{load, merge, copied, resume} {
		if !fault.IsInput(err) || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want bad input with %q", err, phrase)
		}
	}
	if !maps.Equal(before, contentsOf(t, dir)) {
		t.Error("the run was changed")
	}
}

func TestStoredManifestIsInput(t *testing.T) {
	const pair = `"pair_style zero 3","pair_coeff * *"`
	for name, change := range map[string]func(m string) string{
		"unknown name":      withPotential(`"name":"x","commands":["shell touch X",` + pair + `]`),
		"built-in name":     withPotential(`"name":"tersoff","commands":["shell touch X"]`),
		"external":          withPotential(`"name":"external","commands":["shell touch X"]`),
		"user's":            withPotential(`"name":"user","commands":["shell touch X",` + pair + `]`),
		"second line":       withPotential(`"name":"user","commands":["pair_style zero 3\nshell touch X"]`),
		"variable":          withPotential(`"name":"user","commands":["pair_style zero $(3)"]`),
		"file elsewhere":    withPotential(`"name":"user","commands":["pair_style sw","pair_coeff * * /tmp/f Si"]`),
		"path as file name": withPotential(`"name":"user","commands":[` + pair + `],"files":{"../f":""}`),
		"no counts":         withPotential(`"name":"general"`),
		"no silica":         withPotential(`"name":"bks"`),
		"supercell":         strings.NewReplacer(`"supercell":[1,1,1]`, `"supercell":[900,900,900]`).Replace,
		"count":             strings.NewReplacer(`"count":8`, `"count":-8`).Replace,
		"fixed atom":        strings.NewReplacer(`"measured":true`, `"measured":true,"fixed":[99]`).Replace,
		"scan":              strings.NewReplacer(`"counts":[`, `"counts":[1,`).Replace,
	} {
		t.Run(name, func(t *testing.T) {
			dir := copyOfFixture(t)
			rewrite(t, filepath.Join(dir, "run.json"), func(data []byte) []byte { return []byte(change(string(data))) })
			requireRefusedUntouched(t, dir, "run.json is refused")
			if err := Replay(t.Context(), dir, 0, nil); !fault.IsInput(err) {
				t.Errorf("Replay gives %v", err)
			}
		})
	}
}

func withPotential(fields string) func(string) string {
	return strings.NewReplacer(`"name":"tersoff"`, fields).Replace
}

func publishedFixture(t *testing.T) string {
	dir := copyOfFixture(t)
	testenv.Check(t, atomicfile.WriteJSON(filepath.Join(dir, resultFile), Result{Trials: fixtureTrials}))
	return dir
}

func TestLostJournalCostsNoResults(t *testing.T) {
	for name, change := range map[string]func([]byte) []byte{
		"empty":         func([]byte) []byte { return nil },
		"old Macintosh": replacing("\n", "\r"),
		"UTF-16":        replacing("", "\x00"),
		"spaced":        replacing(`":`, `": `),
	} {
		t.Run(name, func(t *testing.T) {
			dir := publishedFixture(t)
			rewrite(t, filepath.Join(dir, wholeJournal), change)
			requireRefusedUntouched(t, dir, "from the original")
		})
	}
	dir := publishedFixture(t)
	testenv.Check(t, os.RemoveAll(filepath.Join(dir, "journal")))
	requireRefusedUntouched(t, dir, "journal is missing")
	if r := testenv.Must(Merge(t.Context(), dir, dir, copyOfFixture(t))); r.Trials != fixtureTrials {
		t.Errorf("a merge with a whole copy gives %d trials", r.Trials)
	}
}

func TestJournalCutShortIsResumedButNotMerged(t *testing.T) {
	dir := publishedFixture(t)
	rewrite(t, filepath.Join(dir, wholeJournal), func(data []byte) []byte { return data[:len(data)*3/4] })
	if _, err := Merge(t.Context(), dir, dir); !fault.IsInput(err) || !strings.Contains(err.Error(), "comlmp resume") {
		t.Errorf("got %v", err)
	}
	if r := testenv.Must(Resume(t.Context(), dir, Options{Workers: 1})); r.Trials != fixtureTrials {
		t.Errorf("%d trials", r.Trials)
	}
}

func TestRunFromWindowsOpensWhole(t *testing.T) {
	dir := publishedFixture(t)
	for _, name := range []string{"run.json", wholeJournal} {
		rewrite(t, filepath.Join(dir, name), func(data []byte) []byte {
			return append([]byte("\ufeff"), replacing("\n", "\r\n")(bytes.TrimSpace(data))...)
		})
	}
	testenv.Must(Resume(t.Context(), dir, Options{Trials: fixtureTrials + 1, Workers: 1}))
	if r := testenv.Must(Load(t.Context(), dir)); r.Trials != fixtureTrials+1 || strings.Contains(strings.Join(r.Warnings, ""), "damaged") {
		t.Errorf("%d trials, and the warnings %q", r.Trials, r.Warnings)
	}
}

func TestRunDoesNotWriteThroughLinks(t *testing.T) {
	dir, outside := copyOfFixture(t), testenv.TempFile(t, "thesis", "mine")
	for _, name := range []string{bestFile, unsymmetrizedFile, trialsFile, resultFile, traceFile} {
		testenv.Check(t, os.Symlink(outside, filepath.Join(dir, name)))
	}
	testenv.Must(Merge(t.Context(), dir, dir))
	if got := string(testenv.Must(os.ReadFile(outside))); got != "mine" {
		t.Errorf("the linked file now holds %.40q", got)
	}
}
