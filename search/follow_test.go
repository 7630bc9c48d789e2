package search

import (
	"testing"

	"github.com/comlmp/comlmp/internal/testenv"
)

func TestFollowEndsWhereTheFirstTrialDoes(t *testing.T) {
	job := siliconJob()
	job.Method = "relax" // ends far from the answer, so no figure is 0
	want := testenv.Must(Solve(t.Context(), t.TempDir(), job, Options{Trials: 1, Workers: 1})).Candidates[0]
	steps := 0
	end := testenv.Must(Follow(t.Context(), job, Options{Observe: func(int, Step) { steps++ }}))
	if steps == 0 || end.Energy != want.Energy || end.D != want.Fit.D || end.Misfit != want.Fit.Misfit || end.Misfit == 0 {
		t.Errorf("after %d steps: energy %g, D %g, misfit %g; want %g and %+v", steps, end.Energy, end.D, end.Misfit, want.Energy, want.Fit)
	}
}
