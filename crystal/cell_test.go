package crystal

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

func TestCellGeometry(t *testing.T) {
	p := [6]float64{8.173, 12.869, 14.165, 93.113, 115.913, 91.261}
	cell, err := NewCell(p[0], p[1], p[2], p[3], p[4], p[5])
	cosA, cosB, cosG := math.Cos(p[3]*math.Pi/180), math.Cos(p[4]*math.Pi/180), math.Cos(p[5]*math.Pi/180)
	volume := p[0] * p[1] * p[2] * math.Sqrt(1-cosA*cosA-cosB*cosB-cosG*cosG+2*cosA*cosB*cosG)
	if err != nil || math.Abs(cell.Volume()-volume) > 1e-9 {
		t.Fatalf("volume %g, %v; want %g", cell.Volume(), err, volume)
	}
	for i, got := range cell.Parameters() {
		if math.Abs(got-p[i]) > 1e-12 {
			t.Errorf("parameter %d is %g, want %g", i, got, p[i])
		}
	}
	if f := (Frac{0.1, -2.3, 0.7}); Cart(cell.Frac(cell.Cart(f)).minus(f)).Norm() > 1e-14 {
		t.Error("Frac does not undo Cart")
	}
	if got := (Frac{-1e-17, 1, -0.25}).Wrap(); got != (Frac{0, 0, 0.75}) {
		t.Errorf("wrapped to %v", got)
	}
}

func TestReducedCellIsShortestBasisOfSameLattice(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 200 {
		cell := disguised(rng, disguised(rng, randomStructure(rng, 1))).Cell
		reduced := cell.Reduced()
		if math.Abs(reduced.determinant()/cell.Volume()-1) > 1e-9 {
			t.Fatalf("%v has another volume or hand than %v", reduced, cell)
		}
		for i, v := range reduced {
			if f := cell.Frac(v); Cart(f.minus(f.rounded())).Norm() > 1e-6 {
				t.Fatalf("%v is no lattice vector", f)
			}
			for n := range 125 {
				index := Frac{float64(n%5 - 2), float64(n/5%5 - 2), float64(n/25 - 2)}
				if index[i] != 0 && reduced.Cart(index).Norm() < v.Norm()-1e-6 {
					t.Fatalf("vector %d of %v is longer than %v", i, reduced, index)
				}
			}
		}
	}
}

func TestRightHandedKeepsAtomsInPlace(t *testing.T) {
	s := randomStructure(rand.New(rand.NewPCG(7, 7)), 2)
	s.Cell[0], s.Cell[1] = s.Cell[1], s.Cell[0]
	got := s.RightHanded()
	if got.Cell.determinant() < 0 || !reflect.DeepEqual(got.Coordinates(), s.Coordinates()) {
		t.Errorf("got %v from %v", got, s)
	}
}

func TestStructureSurvivesJSON(t *testing.T) {
	s := diamond()
	data, err := json.Marshal(s)
	var got Structure
	if err != nil || json.Unmarshal(data, &got) != nil || !reflect.DeepEqual(got, s) {
		t.Errorf("%s read back as %v, %v", data, got, err)
	}
}
