package architecture

import (
	"slices"
	"strings"
	"testing"
)

// libraries has every top-level folder above all that it may import. Within one, Go's rule for
// internal folders says who may use a package.
var libraries = []string{"cmd", "search", "potentials", "powder", "xrd", "lmp", "crystal", "com", "internal"}

// testHelpers may import any library.
var testHelpers = []string{"internal/testcase", "internal/testcase/compound"}

var usersOfCgo = []string{"lmp", "crystal/internal/spglib"}

func level(pkg string) int {
	top, _, _ := strings.Cut(pkg, "/")
	return slices.Index(libraries, top)
}

func TestImportsPointDown(t *testing.T) {
	for _, f := range sourceFiles(t) {
		if level(f.pkg()) < 0 {
			t.Errorf("%s has no place in the order of libraries", f.pkg())
		}
		for _, path := range f.imports() {
			imported, ours := strings.CutPrefix(path, module)
			if ours && level(imported) < level(f.pkg()) && !slices.Contains(testHelpers, f.pkg()) {
				t.Errorf("%s imports %s, which ranks above it", f.path, imported)
			}
			if path == "C" && !slices.Contains(usersOfCgo, f.pkg()) {
				t.Errorf("%s uses cgo, which only %v may", f.path, usersOfCgo)
			}
		}
	}
}
