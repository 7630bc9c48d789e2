package pattern

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/internal/fault"
)

func mustReadScan(t *testing.T, path string, options ReadOptions) Scan {
	t.Helper()
	scan, err := ReadScan(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return scan
}

func wantNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s %v, want %v", what, got, want)
	}
}

// wantWarning requires one warning with a phrase, or none for the empty phrase.
func wantWarning(t *testing.T, warnings []string, phrase string) {
	t.Helper()
	if phrase == "" && len(warnings) > 0 || phrase != "" && (len(warnings) != 1 || !strings.Contains(warnings[0], phrase)) {
		t.Errorf("warnings %q, want %q", warnings, phrase)
	}
}

func wantRefusal(t *testing.T, err error, phrase string) {
	t.Helper()
	if !fault.IsInput(err) || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "\n") {
		t.Errorf("error %v, want one line of bad input with %q", err, phrase)
	}
}
