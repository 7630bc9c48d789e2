package bench

import (
	"encoding/json"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/comlmp/comlmp/internal/testcase/compound"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/search"
	"github.com/comlmp/comlmp/xrd/pattern"
)

func TestMain(m *testing.M) {
	search.ServeWorker()
	os.Exit(m.Run())
}

// The limits are those of Newcombe, Stat. Med. 17, 857 (1998), method 3.
func TestWilsonInterval(t *testing.T) {
	for _, want := range []Rate{{81, 263, 0.2553, 0.3662}, {15, 148, 0.0624, 0.1605}, {0, 20, 0, 0.1611}, {1, 29, 0.0061, 0.1718}} {
		if got := newRate(want.Right, want.Trials); math.Abs(got.Low-want.Low)+math.Abs(got.High-want.High) > 1e-4 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestPeaksAreThoseOfTheSharedCases(t *testing.T) {
	var cases map[string]struct{ Args []string }
	data, _ := os.ReadFile(testenv.Shared(t, "cases", "paper.json"))
	if err := json.Unmarshal(data, &cases); err != nil {
		t.Fatal(err)
	}
	want := map[peakCase]pattern.PeakList{}
	for name, c := range map[string]peakCase{"si": silicon, "quartz": quartz, "cristobalite": cristobalite, "coesite": coesite} {
		args := cases[name].Args
		want[c], _ = pattern.ParsePeaks(args[slices.Index(args, "--peaks")+1], pattern.ReadOptions{})
	}
	want[coesiteIntensities], _ = pattern.ReadPeaks(testenv.Shared(t, "cases", "coesite.peaks"), pattern.ReadOptions{})
	for c, list := range want {
		got, err := c.task(search.Job{}, 1)
		if err != nil || !slices.EqualFunc(got.job.Peaks.Peaks, list.Peaks, func(a, b pattern.Peak) bool {
			return math.Abs(a.TwoTheta-b.TwoTheta) < 0.0011 && math.Abs(a.Intensity-b.Intensity) < 0.5
		}) {
			t.Errorf("%+v: got %v, want %v; %v", c, got.job.Peaks.Peaks, list.Peaks, err)
		}
	}
}

func newBench(t *testing.T) *bench {
	return &bench{ctx: t.Context(), Options: Options{Out: t.TempDir(), Workers: 1, Log: io.Discard}}
}

func TestTrialsAreJudgedByStructure(t *testing.T) {
	b := newBench(t)
	task, err := quartz.repeated(1, 1, 1).task(search.Job{}, 4)
	if err != nil {
		t.Fatal(err)
	}
	r, err := b.solve("quartz", task)
	if err != nil || r.Rate.Right == 0 || r.Rate.Trials != 4 || !r.BestRight || r.Evaluations == 0 {
		t.Fatalf("%+v, %v", r.Rate, err)
	}
	other := Run{dir: r.dir}
	other.reference, _ = compound.Structure("cristobalite")
	if err := other.judge(); err != nil || other.Rate.Right != 0 || other.Evaluations != r.Evaluations {
		t.Errorf("judged as cristobalite: %v, %v", other.Rate, err)
	}
}

func TestALargeCaseEndsWhenFound(t *testing.T) {
	b := newBench(t)
	b.Time = time.Minute
	if err := silicon.repeated(1, 1, 1).findOnce(b, "si8"); err != nil {
		t.Fatal(err)
	}
	result, err := search.Load(t.Context(), b.report.Runs[0].dir)
	if r := b.report.Runs[0]; err != nil || r.Rate.Right == 0 || !strings.Contains(result.Stop, "interrupt") {
		t.Errorf("%v; stopped with %q; %v", r.Rate, result.Stop, err)
	}
}

func TestSimulatedJobs(t *testing.T) {
	for _, c := range scanCases() {
		task, err := c.task(1)
		if err != nil {
			t.Fatal(c.name, err)
		}
		given, actual := task.job.Cell.Parameters(), task.reference.Cell.Parameters()
		off := 0.0
		for i := range given {
			off = max(off, math.Abs(given[i]/actual[i]-1))
		}
		if near := off > 0 && off < 1.1*cellError; near != (c.wrongCell == "") {
			t.Errorf("%s: the cell is off by %g", c.name, off)
		}
		if hasPeaks := slices.Max(task.job.Scan.Counts) > 300; hasPeaks == c.noise {
			t.Errorf("%s: up to %g counts", c.name, slices.Max(task.job.Scan.Counts))
		}
	}
}
