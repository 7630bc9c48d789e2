package crystal

import (
	"slices"
	"testing"
)

func TestConventionalFormula(t *testing.T) {
	for e := Element(1); int(e) < len(elementTable); e++ {
		if !slices.Contains(writingOrder, e.String()) {
			t.Errorf("%v has no place in a formula", e)
		}
	}
	s := Structure{Elements: []Element{8, 8, 8, 8, 14, 12, 12}}
	if got := s.ConventionalFormula(); got != "Mg2SiO4" {
		t.Errorf("forsterite is %s", got)
	}
	s.Elements, s.Occupancies = append(s.Elements, 26), []float64{1, 1, 1, 1, 1, 1, 0.8, 0.2}
	if got := s.ConventionalFormula(); got != "Mg1.8Fe0.2SiO4" {
		t.Errorf("olivine is %s", got)
	}
}
