package trial

import (
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testcase"
	"github.com/comlmp/comlmp/potentials"
)

// known returns a problem with the ideal pattern of a compound, and its answer.
func known(t *testing.T, name string) (Problem, crystal.Structure) {
	t.Helper()
	s, data := testcase.Known(t, name)
	spec, err := potentials.Choose("auto", s.Formula(), potentials.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return Problem{
		Cell: s.Cell, Supercell: [3]int{1, 1, 1}, Contents: []crystal.Formula{s.Formula()},
		Data: data, Potential: spec, Method: MethodAuto, Seed: 1,
	}, s
}

func newRunner(t *testing.T, p Problem) *Runner {
	t.Helper()
	r, err := NewRunner(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	return r
}

func run(t *testing.T, r *Runner, index int, observe func(Step)) Result {
	t.Helper()
	result, err := r.Run(t.Context(), index, observe)
	if err != nil {
		t.Fatal(err)
	}
	result.CPUSeconds = 0
	return result
}

// countRight runs the first trials of a problem.
func countRight(t *testing.T, p Problem, answer crystal.Structure, trials int) (right int) {
	t.Helper()
	r := newRunner(t, p)
	for index := range trials {
		if crystal.Same(answer, run(t, r, index, nil).Structure, crystal.Tolerance{}) {
			right++
		}
	}
	return right
}
