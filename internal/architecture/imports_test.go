package architecture

import (
	"slices"
	"strings"
	"testing"
)

// order has every package above all that it may import. An internal package stands just below the
// lowest of its users, so the helpers of tests, which have none, come first.
var order = strings.Fields(`
	internal/architecture internal/testcase internal/testenv

	cmd/comlmp
		internal/report internal/bench internal/bench/compound internal/plot internal/validate internal/ipi
	search
		internal/worker internal/rundir internal/cluster internal/verdict internal/rank
		internal/trial internal/hop internal/descent internal/reduce internal/suggest internal/version
	potentials
	xrd/pattern
		xrd/pattern/internal/table
	xrd
		internal/fourier
	lmp
	crystal/format
		internal/atomicfile
	crystal/symmetry
		internal/cif internal/text internal/spacegroup internal/spglib
	crystal
		internal/fault
	com
`)

var usersOfCgo = []string{"lmp", "internal/spglib"}

func TestImportsPointDown(t *testing.T) {
	for _, f := range sourceFiles(t) {
		rank := slices.Index(order, f.pkg())
		if rank < 0 {
			t.Errorf("%s has no place in the order of packages", f.pkg())
		}
		for _, path := range f.imports() {
			if imported, ours := strings.CutPrefix(path, module); ours && slices.Index(order, imported) < rank {
				t.Errorf("%s imports %s, which does not rank below it", f.path, imported)
			}
			if path == "C" && !slices.Contains(usersOfCgo, f.pkg()) {
				t.Errorf("%s uses cgo, which only %v may", f.path, usersOfCgo)
			}
		}
	}
}
