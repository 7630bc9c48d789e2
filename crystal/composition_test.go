package crystal

import (
	"fmt"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/internal/fault"
)

func TestParseComposition(t *testing.T) {
	for text, want := range map[string]string{
		"Mg1.8Fe0.2SiO4": "Mg1.8Fe0.2SiO4", "(Mg1.8 Fe.2) Si O4": "Mg1.8Fe0.2SiO4", "K.84Na.16Cl": "K0.84Na0.16Cl",
		"(Mg,Fe)2SiO4": "Mg1.6Fe0.4SiO4", "(Mg0.9,Fe0.1)O": "Mg0.9Fe0.1O", "Ca5(PO4)3(F,OH,Cl)": "Ca5P3O12.1F0.8H0.1Cl0.1",
		"CaSO4·0.5H2O": "CaSO4.5H", "CaCl2.H2O": "CaCl2H2O", "Si1.0O2.0": "SiO2", "YBa2Cu3O6.9": "YBa2Cu3O6.9",
	} {
		if got, err := ParseComposition(text); err != nil || got.String() != want {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, cause := range map[string]string{
		"CaSO4.2H2O": "hydrate", "Al2O3.2SiO2": "hydrate", "CoCl2.6NH3": "hydrate", "CaSO4.0.5H2O": "hydrate",
		"Fe0.0O": "no amount", "Fe1.2.3": "no amount", "(Mg,)O": "unexpected", "Fe1,5O": "unexpected",
	} {
		if _, err := ParseComposition(text); !fault.IsInput(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func TestBrackets(t *testing.T) {
	for text, want := range map[string]string{
		"K(Mg,Fe)3[AlSi3]O10(OH)2": "[Mg2.4Fe0.6 AlSi3 O2H2]", "2Ca3(Al(OH)6)2": "[O24H24]", "(Mg)2SiO4": "[]", "Ca(OH": "[]",
	} {
		if got := fmt.Sprint(Brackets(text)); got != want {
			t.Errorf("%s has %s, want %s", text, got, want)
		}
	}
}
