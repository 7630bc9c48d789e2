package report

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/comlmp/comlmp/crystal"
)

func TestModelCompletesTheCoordination(t *testing.T) {
	m := newModel(perovskite())
	bonds := make([]int, len(m.Atoms))
	for _, bond := range m.Bonds {
		from, to := m.Atoms[bond[0]], m.Atoms[bond[1]]
		length := crystal.Cart(from[:3]).Sub(crystal.Cart(to[:3])).Norm()
		if from[3] == to[3] || length > 2.8 {
			t.Errorf("a bond of %.2f Å joins %v and %v", length, from, to)
		}
		bonds[bond[0]]++
		bonds[bond[1]]++
	}
	atoms := map[string]int{}
	for i, atom := range m.Atoms {
		site := m.Sites[int(atom[3])]
		atoms[site]++
		if want, ok := map[string]int{"Sr1": 12, "Ti1": 6}[site]; ok && bonds[i] != want {
			t.Errorf("%s at %v has %d bonds, want %d", site, atom[:3], bonds[i], want)
		}
	}
	// Oxygen lies on the 12 edges, and three more stand outside each corner.
	if atoms["Sr1"] != 1 || atoms["Ti1"] != 8 || atoms["O1"] != 12+3*8 {
		t.Errorf("the model has %v", atoms)
	}
}

func TestOnlyTheRightCandidateFitsTheScan(t *testing.T) {
	r := scanResult(t)
	p, err := newPage("run", r)
	check(t, err)
	right, wrong := p.Choices[0].Pattern, p.Choices[1].Pattern
	if right.Rwp > 1.5*r.Reduction.Rwp || wrong.Rwp < 3*right.Rwp {
		t.Errorf("Rwp is %.3f with free intensities, %.3f for the right structure and %.3f for the wrong one", r.Reduction.Rwp, right.Rwp, wrong.Rwp)
	}
	bragg := 2 * math.Asin(wavelength*math.Sqrt2/(2*3.905)) * 180 / math.Pi
	if line := right.Lines[0]; math.Abs(line[0]-bragg-zeroShift) > 0.02 || [3]float64(line[3:]) != [3]float64{1, 1, 0} {
		t.Errorf("the strongest tick is %v, want 110 at %.3f°", line, bragg+zeroShift)
	}
}

func TestLargeRunStaysUnderThreeMegabytes(t *testing.T) {
	r := scanResult(t)
	scan := r.Job.Scan
	scan.TwoTheta, scan.Counts, scan.Sigma = nil, nil, nil
	for i := range 2*maxPoints - 100 {
		scan.TwoTheta = append(scan.TwoTheta, 20+40*float64(i)/(2*maxPoints))
		scan.Counts = append(scan.Counts, 1000+100*math.Sin(float64(i)))
	}
	r.Candidates = nil
	for i := range 10 {
		r.Candidates = append(r.Candidates, disordered(i+1, 432, 17.6))
	}
	info, err := os.Stat(write(t, "run", r))
	check(t, err)
	t.Log(info.Size(), "bytes")
	if info.Size() > 3e6 {
		t.Error("the report is too large")
	}
}

func TestNumbersAreShortAndAlwaysJSON(t *testing.T) {
	text, err := json.Marshal(numbers{1234567, math.Pi, math.NaN(), math.Inf(1)})
	check(t, err)
	if want := "[1234567,3.14159,null,null]"; string(text) != want {
		t.Errorf("got %s, want %s", text, want)
	}
}
