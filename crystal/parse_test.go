package crystal

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/internal/fault"
)

var goodFormulas = map[string]string{
	"SiO2": "SiO2", " Si3 O6\n": "Si3O6", "Si 3 O 6": "Si3O6", "Si1 O2": "SiO2", "Al₂O₃": "Al2O3", "SiO_{2}": "SiO2",
	"Ca(OH)2": "CaO2H2", "K4[Fe(CN)6]": "K4FeC6N6", "CH3COOH": "C2H4O2", "Co": "Co", "CO": "CO",
	"CaSO4·2H2O": "CaSO6H4", "2MgO*SiO2": "Mg2O4Si", "'O2 Si'": "O2Si",
}

var badFormulas = map[string]string{
	"": "incomplete", "Ca(OH": "incomplete", "CaOH)2": `unexpected ')'`, "()": "unexpected", "3": "incomplete",
	"sio2": "capitalized", "SIO2x": "unknown element", "Xx2": "unknown element", "Si02": "letter O", "Si0": "zero",
	"Fe0.5O": "whole", "CaSO4.2H2O": "hydrate", "Fe1,5O": "unexpected", "Fe³⁺": "charges", "Si4+": "charges", "SiO2 2": "unexpected",
	"H99999999999999999999": "more than", "((H1000)1000)1000": "more than", strings.Repeat("(", 5000): "longer than",
}

func TestParseFormula(t *testing.T) {
	for text, want := range goodFormulas {
		if got, err := ParseFormula(text); err != nil || got.String() != want {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
		}
	}
	for text, cause := range badFormulas {
		if _, err := ParseFormula(text); !fault.IsInput(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%.30q: got %v; want %q", text, err, cause)
		}
	}
}

var quartzCells = []string{
	"4.9,4.9,5.4,90,90,120", "4.9 4.9\t5.4 90 90 120\n", "4.9, 4.9, 5.4, 90, 90, 120", "4.9,4.9,5.4 90,90,120",
	"4,9 4,9 5,4 90 90 120", "4,9;4,9;5,4;90;90;120", "[4.9, 4.9, 5.4, 90, 90, 120]", "4.9(2) 4.9(2) 5.4(13) 90 90 120",
	"a = 4.9 Å, b = 4.9 Å, c = 5.4 Å, α = 90°, β = 90°, γ = 120°", "gamma=120 c=5.4 a=b=4.9 alpha=beta=90",
}

func TestParseCell(t *testing.T) {
	want, _ := NewCell(4.9, 4.9, 5.4, 90, 90, 120)
	for _, text := range quartzCells {
		if got, err := ParseCell(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, cause := range map[string]string{
		"": "only 0", "4.9,5.4": "hex or tet", "5 6 7 hex": "not hexagonal", "5 6 7 100": "mono", "5 6 cubic": "not cubic", "4,9,4,9,5,4,90,90,120": "more than 6", "5 5 x 90 90 90": `"x" is not a number`,
		"0.49 0.49 0.54 90 90 120": "add nm", "5 5 5 1.57 1.57 2.09": "radians", "5 5 5 60 60 130": "no volume",
		"5 5 5 90 90 180": "impossible", "5 5 NaN 90 90 90": "impossible", "a=5 a=5 c=5 90 90 90": "twice",
	} {
		if _, err := ParseCell(text); !fault.IsInput(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v; want %q", text, err, cause)
		}
	}
}

func TestShortCells(t *testing.T) {
	for text, p := range map[string][6]float64{
		"5.43": {5.43, 5.43, 5.43, 90, 90, 90}, "a = 543 pm": {5.43, 5.43, 5.43, 90, 90, 90}, "cubic 5,43": {5.43, 5.43, 5.43, 90, 90, 90},
		"4,5,6": {4, 5, 6, 90, 90, 90}, "4,1 5,2 6,3": {4.1, 5.2, 6.3, 90, 90, 90}, "4 x 5 x 6 A": {4, 5, 6, 90, 90, 90},
		"4.91 5.40 hex": {4.91, 4.91, 5.4, 90, 90, 120}, "Trigonal: a=0.491nm, c=0.54nm": {4.91, 4.91, 5.4, 90, 90, 120},
		"4.91, 4.91, 5.4, hexagonal": {4.91, 4.91, 5.4, 90, 90, 120}, "a=b=4.91 c=5.4 gamma=120": {4.91, 4.91, 5.4, 90, 90, 120},
		"4,3 tet": {4, 4, 3, 90, 90, 90}, "5.1 55.3 rhombohedral": {5.1, 5.1, 5.1, 55.3, 55.3, 55.3},
		"5 6 7 99.5deg mono": {5, 6, 7, 90, 99.5, 90}, "0.5,0.6,0.7,90,99,90 nm": {5, 6, 7, 90, 99, 90},
	} {
		cell, err := ParseCell(text)
		if got := cell.Parameters(); err != nil || !floats.EqualApprox(got[:], p[:], 1e-9) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func refusedProperly(err error) bool {
	return fault.IsInput(err) && !strings.Contains(err.Error(), "\n")
}

func FuzzParseFormula(f *testing.F) {
	for _, seeds := range []map[string]string{goodFormulas, badFormulas} {
		for text := range seeds {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		formula, err := ParseFormula(text)
		if refusedProperly(err) {
			return
		}
		if again, _ := ParseFormula(formula.String()); err != nil || formula.Len() < 1 || !slices.Equal(again, formula) {
			t.Errorf("got %v, %v, which reads back as %v", formula, err, again)
		}
	})
}

func FuzzParseCell(f *testing.F) {
	for _, text := range quartzCells {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cell, err := ParseCell(text)
		if !refusedProperly(err) && (err != nil || !(cell.Volume() > 0) || math.IsInf(cell.Volume(), 0)) {
			t.Errorf("got %v, %v", cell, err)
		}
	})
}
