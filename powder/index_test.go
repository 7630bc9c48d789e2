package powder

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// flawedPeaks lists the first lines of a lattice as a poor experiment would: some are missing, the rest are
// shifted and scattered, and two are of an impurity.
func flawedPeaks(t *testing.T, p [6]float64, centring string, zero float64) Peaks {
	t.Helper()
	const lines, missing, scatter = 28, 0.2, 0.005
	primitive := IndexedCell{Parameters: p, Centring: centring}.Primitive()
	reflections, err := xrd.Reflections(primitive, 1.5406, xrd.Interval{Low: 2, High: min(140, 600/math.Cbrt(primitive.Volume()))})
	testenv.Check(t, err)
	random, list, last := rand.New(rand.NewPCG(7, 7)), pattern.PeakList{Radiation: pattern.Radiation{Wavelength: 1.5406}}, 0.0
	for _, r := range reflections {
		if r.TwoTheta-last < 0.05 || len(list.Peaks) == lines {
			continue
		}
		if last = r.TwoTheta; random.Float64() > missing {
			list.Peaks = append(list.Peaks, pattern.Peak{TwoTheta: r.TwoTheta + zero + scatter*random.NormFloat64()})
		}
	}
	for _, i := range []int{2, 7} {
		list.Peaks = append(list.Peaks, pattern.Peak{TwoTheta: 0.43*list.Peaks[i].TwoTheta + 0.57*list.Peaks[i+1].TwoTheta})
	}
	return ListedPeaks(list)
}

func TestIndexFindsEveryLattice(t *testing.T) {
	for i, want := range []IndexedCell{
		{System: "cubic", Centring: "P", Parameters: [6]float64{5.417, 5.417, 5.417, 90, 90, 90}},
		{System: "cubic", Centring: "I", Parameters: [6]float64{11.53, 11.53, 11.53, 90, 90, 90}},
		{System: "cubic", Centring: "F", Parameters: [6]float64{24.3, 24.3, 24.3, 90, 90, 90}},
		{System: "hexagonal", Centring: "P", Parameters: [6]float64{9.37, 9.37, 6.88, 90, 90, 120}},
		{System: "hexagonal", Centring: "R", Parameters: [6]float64{4.99, 4.99, 17.06, 90, 90, 120}},
		{System: "tetragonal", Centring: "P", Parameters: [6]float64{4.594, 4.594, 2.959, 90, 90, 90}},
		{System: "tetragonal", Centring: "I", Parameters: [6]float64{5.24, 5.24, 11.37, 90, 90, 90}},
		{System: "orthorhombic", Centring: "P", Parameters: [6]float64{13.4, 19.1, 21.7, 90, 90, 90}},
		{System: "orthorhombic", Centring: "C", Parameters: [6]float64{9.73, 17.08, 8.31, 90, 90, 90}},
		{System: "orthorhombic", Centring: "I", Parameters: [6]float64{5.12, 8.37, 10.71, 90, 90, 90}},
		{System: "orthorhombic", Centring: "F", Parameters: [6]float64{10.46, 12.87, 24.49, 90, 90, 90}},
		{System: "monoclinic", Centring: "P", Parameters: [6]float64{7.14, 16.41, 8.88, 90, 97.8, 90}},
		{System: "monoclinic", Centring: "P", Parameters: [6]float64{14.3, 3.9, 17.2, 90, 104.1, 90}}, // a dominant zone
		{System: "monoclinic", Centring: "C", Parameters: [6]float64{9.75, 8.9, 5.25, 90, 105.6, 90}},
		{System: "triclinic", Centring: "P", Parameters: [6]float64{5.96, 7.11, 9.72, 97.6, 101.3, 102.5}},
	} {
		t.Run(want.Lattice(), func(t *testing.T) {
			zero := []float64{0.2, 0, -0.2}[i%3]
			// The search ends at the first convincing cell, to keep the test quick.
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			found, err := Index(ctx, flawedPeaks(t, want.Parameters, want.Centring, zero), IndexOptions{Progress: func(p Indexing) {
				if p.Convincing && p.Cells[0].Unexplained < 0.13 {
					stop()
				}
			}})
			testenv.Check(t, err)
			got := found.Cells[0]
			if got.Lattice() != want.Lattice() || !found.Convincing || math.Abs(got.Observed(25)-25-zero) > 0.03 {
				t.Fatalf("got %s %v with %+v, convincing: %v", got.Lattice(), got.Parameters, got.Shift, found.Convincing)
			}
			for k, v := range got.Parameters {
				if math.Abs(v-want.Parameters[k]) > 4*got.Sigma[k] || got.Sigma[k] > 0.003*v {
					t.Errorf("parameter %d is %g ± %g, want %g", k, v, got.Sigma[k], want.Parameters[k])
				}
			}
			if len(got.Unindexed) > 2 {
				t.Errorf("unindexed: %v", got.Unindexed)
			}
		})
	}
}

func listOf(angles ...float64) Peaks {
	list := pattern.PeakList{Radiation: pattern.Radiation{Wavelength: 1.5406}}
	for _, angle := range angles {
		list.Peaks = append(list.Peaks, pattern.Peak{TwoTheta: angle})
	}
	return ListedPeaks(list)
}

func randomPeaks(random *rand.Rand, n int, low, high float64) Peaks {
	angles := make([]float64, n)
	for i := range angles {
		angles[i] = low + (high-low)*math.Sqrt(random.Float64())
	}
	return listOf(angles...)
}

func TestIndexTakesAHandfulOfLines(t *testing.T) {
	found, err := Index(t.Context(), listOf(44.67, 65.02, 82.33, 98.95, 116.38), IndexOptions{}) // iron
	testenv.Check(t, err)
	if got := found.Cells[0]; got.Lattice() != "cubic I" || math.Abs(got.Parameters[0]-2.8664) > 0.001 {
		t.Errorf("got %s %v", got.Lattice(), got.Parameters)
	}
}

func TestIndexFindsAFewStrongLinesAmongManyWeakOnes(t *testing.T) {
	peaks := randomPeaks(rand.New(rand.NewPCG(3, 3)), 30, 5, 64)
	for i := range peaks.List {
		peaks.List[i].Intensity = float64(3 + i*7%16)
	}
	brucite := []Peak{{TwoTheta: 18.59, Intensity: 80}, {TwoTheta: 32.84, Intensity: 2}, {TwoTheta: 38.02, Intensity: 100},
		{TwoTheta: 50.86, Intensity: 47}, {TwoTheta: 58.64, Intensity: 23}, {TwoTheta: 62.07, Intensity: 12}}
	peaks.List = append(peaks.List, brucite...)
	found, err := Index(t.Context(), peaks, IndexOptions{Rounds: 4})
	testenv.Check(t, err)
	if got := found.Cells[0]; got.Lattice() != "hexagonal P" || math.Abs(got.Parameters[0]-3.146)+math.Abs(got.Parameters[2]-4.769) > 0.01 {
		t.Errorf("got %s %v", got.Lattice(), got.Parameters)
	}
}

func TestIndexHeedsVolumes(t *testing.T) {
	peaks := listOf(44.67, 65.02, 82.33, 98.95, 116.38)
	free, err := Index(t.Context(), peaks, IndexOptions{Rounds: 1})
	testenv.Check(t, err)
	heavy, err := Index(t.Context(), peaks, IndexOptions{Rounds: 1, UnitVolume: [2]float64{20, 26}})
	testenv.Check(t, err)
	if got := heavy.Cells[0]; got.Lattice() == free.Cells[0].Lattice() && got.Volume == free.Cells[0].Volume {
		t.Errorf("a cell too small for one formula unit still leads: %s %v", got.Lattice(), got.Parameters)
	}
	small, err := Index(t.Context(), peaks, IndexOptions{Rounds: 1, MostVolume: 15})
	testenv.Check(t, err)
	for _, c := range small.Cells {
		if c.Volume > 15*map[string]float64{"P": 1, "C": 2, "I": 2, "R": 3, "F": 4}[c.Centring] {
			t.Errorf("%s has %g Å³", c.Lattice(), c.Volume)
		}
	}
}

func TestIndexIsTheSameOnAnyNumberOfCores(t *testing.T) {
	peaks := randomPeaks(rand.New(rand.NewPCG(1, 1)), 22, 8, 50)
	one, err := Index(t.Context(), peaks, IndexOptions{Rounds: 3, Jobs: 1})
	testenv.Check(t, err)
	several, err := Index(t.Context(), peaks, IndexOptions{Rounds: 3, Jobs: 5})
	testenv.Check(t, err)
	if len(one.Cells) == 0 || !reflect.DeepEqual(one, several) {
		t.Errorf("one job gives %+v, and five give %+v", one.Cells, several.Cells)
	}
}

func TestIndexIsNotConvincedByRandomPeaks(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, c := range []struct {
		n         int
		low, high float64
	}{{2, 20, 60}, {6, 20, 100}, {20, 5, 40}, {300, 5, 179.9}, {12, 0.001, 0.5}, {8, 170, 179.99}} {
		found, err := Index(t.Context(), randomPeaks(random, c.n, c.low, c.high), IndexOptions{Rounds: 2})
		if testenv.Check(t, err); found.Convincing {
			t.Errorf("%v: convinced by %+v", c, found.Cells[0])
		}
	}
}

func TestIndexKeepsItsCellsWhenInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	found, err := Index(ctx, randomPeaks(rand.New(rand.NewPCG(3, 3)), 20, 8, 50), IndexOptions{Progress: func(Indexing) { cancel() }})
	if testenv.Check(t, err); !found.Interrupted || found.Rounds != 1 || len(found.Cells) == 0 {
		t.Errorf("interrupted: %v, after %d rounds, with %d cells", found.Interrupted, found.Rounds, len(found.Cells))
	}
}

func TestIndexRefusesBadInput(t *testing.T) {
	for name, peaks := range map[string]Peaks{
		"one peak": listOf(20, 20), "NaN": listOf(20, 30, math.NaN()), "beyond 180": listOf(20, 30, 190), "no wavelength": {List: listOf(20, 30, 40).List},
	} {
		if _, err := Index(t.Context(), peaks, IndexOptions{}); !fault.IsInput(err) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	for _, o := range []IndexOptions{{Rounds: -1}, {MostVolume: math.NaN()}, {UnitVolume: [2]float64{30, 20}}} {
		if _, err := Index(t.Context(), listOf(20, 30, 40), o); !fault.IsInput(err) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
}
