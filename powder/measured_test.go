package powder

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// With -v, this prints the table of docs/measured-data.md.
func TestMeasuredScans(t *testing.T) {
	maxR := map[string]float64{
		"anatase": 0.07, "brookite": 0.17, "corundum": 0.07, "cristobalite": 0.13, "fluorite": 0.04, "forsterite": 0.4,
		"perovskite": 0.24, "quartz": 0.04, "silicon": 0.05, "zincite": 0.15, "zircon": 0.17,
	}
	var cases map[string]struct {
		Args      []string
		Reference string
	}
	if err := json.Unmarshal(testenv.Must(os.ReadFile(testenv.Shared(t, "cases", "measured.json"))), &cases); err != nil {
		t.Fatal(err)
	}
	for name, limit := range maxR {
		t.Run(name, func(t *testing.T) {
			c := cases[name]
			flag := func(name string) string { return c.Args[slices.Index(c.Args, name)+1] }
			scan := testenv.Must(pattern.ReadScan(testenv.Shared(t, "cases", flag("--pattern")), pattern.ReadOptions{}))
			scan.Radiation = copper
			r := reduced(t, scan, testenv.Must(crystal.ParseCell(flag("--cell"))), Options{})
			reference := testenv.Must(format.ReadOne(testenv.Shared(t, "cases", c.Reference), format.Options{})).Structure
			best := comparison{r: math.Inf(1)}
			for b := 0.0; b <= 3; b += 0.25 {
				if got := compare(r, reference, b); got.r < best.r {
					best = got
				}
			}
			t.Logf("| %s | %d | %.3f | %d | %.1f%% |", name, len(r.Observation.Windows), best.r, best.ghosts, 100*r.Unexplained)
			if best.r > limit || best.ghosts > 1 || r.Unexplained > 0.04 || r.Chance > 1e-6 {
				t.Errorf("%+v, unexplained %g, chance %g", best, r.Unexplained, r.Chance)
			}
		})
	}
}

// Corundum and other impurities give this scan 13 lines, and brucite only 6.
func TestIndexFindsTheMainPhaseOfAMeasuredMixture(t *testing.T) {
	scan := testenv.Must(pattern.ReadScan(testenv.Shared(t, "corpus", "measured", "scans", "rockjock_brucite.xy"), pattern.ReadOptions{}))
	scan.Radiation = copper
	peaks := testenv.Must(FindPeaks(scan, Options{FitOptions: pattern.FitOptions{Threshold: IndexThreshold}}))
	got := testenv.Must(Index(t.Context(), peaks, IndexOptions{Rounds: 10})).Cells[0]
	if got.Lattice() != "hexagonal P" || math.Abs(got.Volume-40.9) > 0.3 {
		t.Errorf("got %s %v", got.Lattice(), got.Parameters)
	}
}
