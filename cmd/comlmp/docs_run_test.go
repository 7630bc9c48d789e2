package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

// cappedProgram stands in for bin/comlmp. Of two equal flags, the later wins.
const cappedProgram = `#!/bin/sh
case $1 in
solve) exec "$PROGRAM" "$@" --jobs 1 --trials "$TRIALS" --steps "$STEPS" ;;
resume) exec "$PROGRAM" "$@" --jobs 1 --trials "$TRIALS" ;;
esac
exec "$PROGRAM" "$@"
`

// TestDocsCommandsRun follows the pages as a reader would, in a folder that has what a built clone has.
func TestDocsCommandsRun(t *testing.T) {
	clone := scratchClone(t)
	tutorial := readPage(t, filepath.Join("docs", "tutorial.md"))
	if out := runPage(t, tutorial, clone, "TRIALS=4", "STEPS=0"); !strings.Contains(out, "\nsame structure") {
		t.Fatalf("the tutorial does not find forsterite:\n%s", out)
	}
	for _, p := range readPages(t) {
		dir := filepath.Join(clone, "runs", "tutorial")
		if p.name == "README.md" {
			dir = clone
		}
		if p.name != tutorial.name {
			t.Run(p.name, func(t *testing.T) { runPage(t, p, dir, "TRIALS=2", "STEPS=10") })
		}
	}
}

func scratchClone(t *testing.T) string {
	t.Helper()
	clone := t.TempDir()
	bin := filepath.Join(clone, "bin")
	testenv.Check(t, os.CopyFS(filepath.Join(clone, "testdata"), os.DirFS(filepath.Join(testenv.Root(t), "testdata"))))
	testenv.Check(t, os.Mkdir(bin, 0o700))
	testenv.Check(t, os.WriteFile(filepath.Join(bin, "comlmp"), []byte(cappedProgram), 0o700))
	testenv.Check(t, os.WriteFile(filepath.Join(bin, "make"), []byte("#!/bin/sh\n"), 0o700))
	t.Setenv("PROGRAM", testenv.Must(exec.LookPath("comlmp")))
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	return clone
}

// runPage runs a page's sh blocks as one script. A TOML block is saved under the name in its first line.
func runPage(t *testing.T, p page, dir string, env ...string) string {
	t.Helper()
	var script strings.Builder
	for _, code := range p.code {
		first, _, _ := strings.Cut(code.text, "\n")
		if name, named := strings.CutPrefix(first, "# "); named && code.language == "toml" {
			script.WriteString("cat > " + name + " <<'EOF'\n" + code.text + "EOF\n")
		} else if code.language == "sh" {
			script.WriteString(code.text)
		}
	}
	if _, err := exec.LookPath("lmp"); err != nil && strings.Contains(script.String(), "comlmp validate") {
		t.Skip("no lmp")
	}
	cmd := exec.Command("bash", "-eux", "-o", "pipefail", "-c", script.String())
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", p.name, err, out)
	}
	return string(out)
}
