package potentials

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/lmp"
)

// LAMMPS must make of the tables what the formulas say, for any number of environments.
func TestLAMMPSEvaluatesTheRestraints(t *testing.T) {
	species := []Species{
		{2, []Occupant{{12, 0.9, 2}, {26, 0.1, 2}}}, {1, []Occupant{{silicon, 1, 4}}}, {4, []Occupant{{oxygen, 1, -2}}},
	}
	rule, rng := newIonicRestraints(species), rand.New(rand.NewPCG(1, 1))
	evaluator := lmp.NewEnvironmentEvaluator(NewRestraints(species).Model)
	defer evaluator.Close()
	for _, n := range []int{1, 5, 33, 2} {
		var e lmp.Environments
		want := make([]float64, n)
		for i := range want {
			centre, count, sum := rng.IntN(3), rng.IntN(9), 0.0
			e.Centres, e.Counts = append(e.Centres, int32(centre)), append(e.Counts, int32(count))
			for range count {
				kind, r, v := rng.IntN(3), 1.6+1.5*rng.Float64(), crystal.Cart{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
				v = v.Scale(r / v.Norm())
				e.Kinds, e.Vectors = append(e.Kinds, int32(kind)), append(e.Vectors, v[:]...)
				p := rule.pair(centre, kind)
				if want[i] += p.repulsion(r) / 2; p.valence != nil {
					sum += p.valence(r)
				}
			}
			want[i] += rule.sum(centre)(sum)
		}
		got := make([]float64, n)
		testenv.Check(t, evaluator.Evaluate(e, make([]float64, len(e.Vectors)), got))
		for i := range got {
			if math.Abs(got[i]-want[i]) > 0.01 {
				t.Errorf("environment %d of %d has the strain %v, want %v", i, n, got[i], want[i])
			}
		}
	}
	if err := evaluator.Evaluate(lmp.Environments{Centres: []int32{3}, Counts: []int32{0}}, nil, nil); err == nil {
		t.Error("an unknown kind of atom was accepted")
	}
}
