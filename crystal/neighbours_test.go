package crystal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNeighboursAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for range 20 {
		s, cutoff := randomStructure(rng, 1+rng.IntN(30)), 1.5+4*rng.Float64()
		images := s.Repeat([3]int{7, 7, 7})
		centre := s.Cell.Cart(s.Positions[0].plus(Frac{3, 3, 3}))
		var want []float64
		for _, f := range images.Positions {
			if d := images.Cell.Cart(f).Sub(centre).Norm(); d > 1e-6 && d <= cutoff {
				want = append(want, d)
			}
		}
		slices.Sort(want)
		s.Positions[0] = s.Positions[0].plus(Frac{-4, 9, 0})
		got := s.Neighbours(cutoff)[0]
		if !slices.EqualFunc(got, want, func(n Neighbour, d float64) bool { return math.Abs(n.Distance-d) < 1e-9 }) {
			t.Fatalf("within %g Å: got %v, want %v", cutoff, got, want)
		}
		for _, n := range got {
			if f := s.Positions[0].plus(s.Cell.Frac(n.Vector)).minus(s.Positions[n.Index]); Cart(f.minus(f.rounded())).Norm() > 1e-9 {
				t.Fatalf("%v does not point at its atom", n)
			}
		}
	}
}

func TestFingerprintOfDiamond(t *testing.T) {
	for k, got := range diamond().Fingerprint().means {
		want := 5.43 / math.Sqrt2
		if k < 4 {
			want = 5.43 * math.Sqrt(3) / 4
		}
		if math.Abs(float64(got)-want) > 1e-5 {
			t.Errorf("neighbour %d at %g, want %g", k+1, got, want)
		}
	}
}

func TestFingerprintIsInvariantContinuousAndTelling(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for range 30 {
		s := randomStructure(rng, 1+rng.IntN(8))
		if d := s.Fingerprint().Distance(disguised(rng, s.Repeat([3]int{2, 1, 3})).Fingerprint()); d > 1e-5 {
			t.Errorf("a supercell is %g away", d)
		}
		if moved, _ := shaken(rng, s, 0.02); s.Fingerprint().Distance(moved.Fingerprint()) > 0.04 {
			t.Error("moves of 0.02 Å change it by more than 0.04 Å")
		}
		if d := s.Fingerprint().Distance(scattered(rng, s.Cell, s.Len()/3).Fingerprint()); d < 0.04 {
			t.Errorf("another structure is only %g away", d)
		}
	}
}
