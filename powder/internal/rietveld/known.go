package rietveld

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/powder/internal/numeric"
	"github.com/comlmp/comlmp/powder/internal/profile"
)

// Known phases are fitted in a scan that also has the peaks of an unknown one. Those can only add to
// the curve, so points far above it lose their weight, while points below it keep theirs.
const (
	// knownError is the share by which a known phase's peak may differ from what its structure gives.
	knownError = 0.05
	// foreignFrom, in standard uncertainties, is where an excess begins to count as a foreign peak.
	foreignFrom = 2
	// nearby is the reach of the first search for the cells.
	nearby = 0.1
)

// RunAmongOthers fits the scale, the cell, the widths and the texture of the phases, in scans that have
// further peaks. The structures are held.
func (m *Model) RunAmongOthers() error {
	for _, s := range m.scans {
		s.plainWeight = slices.Clone(s.weight)
	}
	// The unknown's peaks can lure a cell away, so the cells as given get a try of their own.
	start := m.clone()
	m.reach = nearby
	m.findLines()
	near, misfit := m.clone(), m.misfit()
	m.table, m.reach = start, 1
	for _, s := range m.scans {
		copy(s.weight, s.plainWeight)
	}
	if m.findLines(); m.misfit() > misfit {
		m.table = near
	}
	m.release(Asymmetry)
	m.descend(m.effort.steps, closely)
	m.holdWhatCannotShow()
	if m.chooseTextures() {
		m.descend(m.effort.steps, closely)
	}
	return m.ctx.Err()
}

// shunForeignPeaks sets the weights of the points in use from how far they stand above a calculated curve.
func (s *scan) shunForeignPeaks(values, calculated []float64) {
	radius := max(1, int(s.rough.Width/(s.x[1]-s.x[0])/2))
	excess := numeric.Smoothed(floats.SubTo(make([]float64, len(s.y)), s.y, calculated), radius)
	peaks := numeric.Smoothed(floats.SubTo(make([]float64, len(s.y)), calculated, s.backgroundCurve(values)), radius)
	for i, w := range s.plainWeight {
		noise, model := 1/(w*w), numeric.Square(knownError*peaks[i])
		foreign := numeric.Square(max(0, excess[i])/foreignFrom) / (noise/float64(2*radius+1) + model)
		s.weight[i] = 1 / math.Sqrt((noise+model)*(1+foreign))
	}
}

// A Peak is a reflection as a scan shows it.
type Peak struct {
	TwoTheta, Area float64
	Flanks         [2]profile.Flank
}

// Peaks returns those of a phase in the first scan.
func (o Outcome) Peaks(phase int) (peaks []Peak) {
	for _, r := range o.scans[0].contributions[phase].list {
		if r.area > 0 && r.low < r.high {
			peaks = append(peaks, Peak{r.form.Centres[0], r.area, r.form.Flanks()})
		}
	}
	return peaks
}
