package hop

import (
	"math"
	"slices"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testcase"
	"github.com/comlmp/comlmp/xrd"
)

func newHopper(t *testing.T, s crystal.Structure, o xrd.Observation) *Hopper {
	t.Helper()
	misfit, err := xrd.NewMisfit(s.Cell, s.Elements, o)
	if err != nil {
		t.Fatal(err)
	}
	return New(s, misfit)
}

func TestAnInterstitialFillsTheVacancy(t *testing.T) {
	s, o := testcase.Known(t, "silicon")
	s, o.HasIntensities = s.Repeat([3]int{2, 2, 2}), false
	h, damaged := newHopper(t, s, o), s.Clone()
	damaged.Positions[5] = crystal.Frac{0.69, 0.31, 0.81}
	for _, c := range []struct {
		name  string
		from  crystal.Structure
		fixed []int
		moved []int
	}{{"perfect", s, nil, nil}, {"fixed", damaged, []int{5}, nil}, {"damaged", damaged, nil, []int{5}}} {
		x := c.from.Coordinates()
		moved := h.Hop(x, c.fixed, 1)
		if !slices.Equal(moved, c.moved) {
			t.Errorf("%s: moved %v, want %v", c.name, moved, c.moved)
		}
		if healed := crystal.Same(s, s.WithCoordinates(x), crystal.Tolerance{}); healed != (c.fixed == nil) {
			t.Errorf("%s: perfect afterwards: %v", c.name, healed)
		}
	}
}

func TestAtomsOnEachOthersSitesSwap(t *testing.T) {
	s, o := testcase.Known(t, "barite")
	damaged, sulfur := s.Clone(), slices.Index(s.Elements, 16)
	damaged.Positions[0], damaged.Positions[sulfur] = s.Positions[sulfur], s.Positions[0]
	x := damaged.Coordinates()
	if moved := newHopper(t, s, o).Hop(x, nil, 1); !crystal.Same(s, s.WithCoordinates(x), crystal.Tolerance{}) {
		t.Errorf("moving %v did not restore the structure", moved)
	}
}

func TestTheGridHoldsTheMap(t *testing.T) {
	s, o := testcase.Known(t, "diopside")
	h := newHopper(t, s, o)
	s.Positions[3][1] += 0.1
	h.Hop(s.Coordinates(), nil, math.Inf(1))
	grid := h.difference.onGrid()
	for i := 0; i < len(grid); i += 97 {
		if want := h.difference.at(h.difference.point(i)); math.Abs(grid[i]-want) > 1e-9*slices.Max(grid) {
			t.Fatalf("point %d is %g, and the direct sum %g", i, grid[i], want)
		}
	}
}
