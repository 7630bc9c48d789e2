package rank

import (
	"math/rand/v2"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/search/internal/trial"
)

// glass returns eight atoms at places that depend on the seed, shifted and shuffled by rng.
func glass(seed uint64, rng *rand.Rand, noise float64) trial.Result {
	places := rand.New(rand.NewPCG(seed, 0))
	s := crystal.Structure{Cell: crystal.Cell{{5, 0, 0}, {0, 5, 0}, {0, 0, 5}}}
	shift := rng.Float64()
	for range 8 {
		var f crystal.Frac
		for axis := range f {
			f[axis] = places.Float64() + shift + noise/5*rng.NormFloat64()
		}
		s.Elements, s.Positions = append(s.Elements, 14), append(s.Positions, f)
	}
	rng.Shuffle(8, func(i, j int) { s.Positions[i], s.Positions[j] = s.Positions[j], s.Positions[i] })
	return trial.Result{Structure: s}
}

func TestEqualStructuresShareAGroup(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var r Ranking
	for i, c := range []struct {
		seed  uint64
		score float64
	}{{1, 5}, {2, 4}, {1, 6}, {1, 3}, {2, 4}} {
		r.Add(i, glass(c.seed, rng, 0.03), c.score)
	}
	if len(r.Groups) != 2 {
		t.Fatalf("%d groups", len(r.Groups))
	}
	for i, want := range []Group{{Trial: 3, Count: 3}, {Trial: 1, Count: 2}} {
		if g := r.Groups[i]; g.Trial != want.Trial || g.Count != want.Count {
			t.Errorf("group %d is trial %d, found %d times", i, g.Trial, g.Count)
		}
	}
}

func TestWorkPerTrialIsBounded(t *testing.T) {
	const trials = 1000
	rng := rand.New(rand.NewPCG(1, 1))
	var r Ranking
	for i := range trials {
		if i%2 == 0 {
			r.Add(i, glass(0, rng, 0), 0)
		} else {
			r.Add(i, glass(uint64(i), rng, 0), 1+rng.Float64())
		}
	}
	if len(r.Groups) != capacity || r.Groups[0].Count != trials/2 || r.Comparisons > 2*trials {
		t.Errorf("%d groups, the best found %d times, %d comparisons", len(r.Groups), r.Groups[0].Count, r.Comparisons)
	}
}
