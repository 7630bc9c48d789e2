package cif

import "testing"

func TestWithUncertainty(t *testing.T) {
	for want, v := range map[string][2]float64{
		"0.1875(3)": {0.18754, 0.00031}, "0.18754(19)": {0.18754, 0.00019}, "0.1875(2)": {0.18754, 0.000196}, "1079(25)": {1079.2, 25},
		"0.333333": {1. / 3, 0}, "90": {89.99999999, 0}, "0": {-1e-12, 0}, "0.000(4)": {-0.0001, 0.004},
	} {
		if got := WithUncertainty(v[0], v[1], 0); got != want {
			t.Errorf("%g ± %g is written %s, want %s", v[0], v[1], got, want)
		}
	}
}
