package pattern

import (
	"math"
	"testing"
)

var spellings = map[string]Radiation{
	"CuKa": {1.5405929, 1.5444274, 0.5}, "cu": {1.5405929, 1.5444274, 0.5}, "Cu K-alpha": {1.5405929, 1.5444274, 0.5},
	"Cu Kα1,2": {1.5405929, 1.5444274, 0.5}, "cobalt": {1.788996, 1.792835, 0.5}, "CO_KA": {1.788996, 1.792835, 0.5},
	"CuKa1": {Wavelength: 1.5405929}, "Mo Kα₁": {Wavelength: 0.70931715}, "CuKb": {Wavelength: 1.392234},
	"1.541": {Wavelength: 1.541}, "1,541": {Wavelength: 1.541}, "1.541 Å": {Wavelength: 1.541}, "0.1541nm": {Wavelength: 1.541},
	"24.79684 keV": {Wavelength: 0.5},
}

func TestParseRadiation(t *testing.T) {
	for typed, want := range spellings {
		got, err := ParseRadiation(typed)
		if err != nil || math.Abs(got.Wavelength-want.Wavelength) > 1e-9 || got.Second != want.Second || got.Ratio != want.Ratio {
			t.Errorf("%q gives %v, %v; want %v", typed, got, err, want)
		}
	}
	for typed, phrase := range map[string]string{"": "unknown", "CuLa": "MoKa", "NaN": "unknown", "0": "between", "-1.5": "between", "30": "keV", "0 keV": "between"} {
		_, err := ParseRadiation(typed)
		wantRefusal(t, err, phrase)
	}
}

func TestSettleRadiation(t *testing.T) {
	molybdenum, unknown := anodeRadiation("Mo"), Radiation{}
	for _, c := range []struct {
		file, given, want Radiation
		warning           string
	}{
		{unknown, unknown, anodeRadiation("Cu"), "assuming Cu"},
		{copper, unknown, copper, ""},
		{unknown, molybdenum, molybdenum, ""},
		{copper, molybdenum, molybdenum, "1.5406 Å but --wavelength gives 0.7093"},
		{copper, Radiation{Wavelength: 1.5418}, Radiation{Wavelength: 1.5418}, "but"},
		{copper, Radiation{Wavelength: 1.541}, Radiation{1.541, 1.5448, 0.5}, ""},
	} {
		got, warning := SettleRadiation(c.file, c.given)
		wantNear(t, "radiation", []float64{got.Wavelength, got.Second, got.Ratio}, []float64{c.want.Wavelength, c.want.Second, c.want.Ratio}, 1e-6)
		if warning != "" || c.warning != "" {
			wantWarning(t, []string{warning}, c.warning)
		}
	}
}

func TestDoublet(t *testing.T) {
	for wavelength, want := range map[float64]float64{1.541: 1.5444274, 1.5418: 1.5444274, 0.71073: 0.713607, 0.7: 0, 0: 0} {
		if got, ok := (Radiation{Wavelength: wavelength}).Doublet(); got.Second != want || ok != (want != 0) {
			t.Errorf("%v Å has the doublet %v, %v", wavelength, got, ok)
		}
	}
}
