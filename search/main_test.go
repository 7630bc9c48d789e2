package search

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

func TestMain(m *testing.M) {
	actOutFault()
	ServeWorker()
	os.Exit(m.Run())
}

func peakList(angles ...float64) (list pattern.PeakList) {
	for _, angle := range angles {
		list.Peaks = append(list.Peaks, pattern.Peak{TwoTheta: angle})
	}
	return list
}

// siliconJob has trials of a few milliseconds.
func siliconJob() Job {
	return Job{
		Formula: testenv.Must(crystal.ParseFormula("Si8")), Cell: testenv.Must(crystal.NewCell(5.431, 5.431, 5.431, 90, 90, 90)),
		Peaks: peakList(28.45, 47.315, 56.138), Range: xrd.Interval{Low: 20, High: 60},
		Radiation: pattern.Radiation{Wavelength: 1.541}, Steps: 200,
	}
}

// solved runs siliconJob in a new directory.
func solved(t *testing.T, o Options) (dir string, r *Result) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "run")
	r, err := Solve(t.Context(), dir, siliconJob(), o)
	if err != nil {
		t.Fatal(err)
	}
	return dir, r
}

var cpuSeconds = regexp.MustCompile(`cpu_seconds=\S+`)

// requireSameFiles compares the trials and the answers of two runs, but for CPU times.
func requireSameFiles(t *testing.T, got, want string) {
	t.Helper()
	for _, name := range []string{trialsFile, bestFile, unsymmetrizedFile} {
		read := func(dir string) string {
			return cpuSeconds.ReplaceAllString(string(testenv.Must(os.ReadFile(filepath.Join(dir, name)))), "")
		}
		if read(got) != read(want) || read(want) == "" {
			t.Fatalf("%s differs:\n%s\nwant:\n%s", name, read(got), read(want))
		}
	}
}
