package bench

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/comlmp/comlmp/cmd/comlmp/internal/plot"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search"
)

// drawFigures redraws those of the paper's Figs. 2 to 4 for which there are runs.
func (b *bench) drawFigures() error {
	if b.Plot == "" {
		return nil
	}
	traces, err := b.siliconTraces()
	if err != nil {
		return err
	}
	var panels []*plot.Panel
	if len(traces) > 0 {
		panels = append(costPanels(traces[len(traces)-1]), stepSizePanel(traces))
	}
	for i, crystal := range []string{"quartz", "cristobalite"} {
		panels = append(panels, b.histograms(fmt.Sprintf("Fig. 4%c: %s", 'a'+i, crystal), crystal)...)
	}
	if len(panels) == 0 {
		return fault.Input("these experiments make none of the paper's figures; add si-0.1, quartz or cristobalite")
	}
	return plot.Save(b.Plot, panels...)
}

// trace follows the search phase of one trial. Energies are log₁₀ of the eV per atom above diamond.
type trace struct {
	stepSize        string
	step, energy, d []float64
}

// siliconTraces replays one start with each step size, the smallest last. That start is the first
// that the smallest step took to diamond.
func (b *bench) siliconTraces() ([]trace, error) {
	var traces []trace
	index := -1
	for _, size := range []string{"0.01", "0.1", "1.0"} {
		r, ok := b.find("si-" + size)
		if !ok || len(r.ends) == 0 {
			continue
		}
		if index < 0 {
			index = r.ends[max(slices.IndexFunc(r.ends, func(e end) bool { return e.right }), 0)].Index
		}
		t := trace{stepSize: size}
		err := search.Replay(b.ctx, r.dir, index, func(s search.Step) {
			if s.Phase == "search" {
				t.step = append(t.step, float64(len(t.step)+1))
				excess := max(s.Energy/float64(r.Atoms)-diamondEnergy, energyFloor)
				t.energy, t.d = append(t.energy, math.Log10(excess)), append(t.d, s.D)
			}
		})
		if err != nil {
			return nil, err
		}
		traces = slices.Insert(traces, 0, t)
	}
	return traces, nil
}

// Diamond's energy by Tersoff's potential, and the least excess that is drawn, in eV per atom.
const diamondEnergy, energyFloor = -4.6296, 1e-3

// energyPanel has a logarithmic axis, or the overlaps of a random start would flatten the rest.
func energyPanel(title, xLabel string) *plot.Panel {
	p := plot.New(title, xLabel, "eV/atom above diamond")
	var decades gonum.ConstantTicks
	for exponent := -3; exponent <= 2; exponent++ {
		decades = append(decades, gonum.Tick{Value: float64(exponent), Label: fmt.Sprint(math.Pow10(exponent))})
	}
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = decades, -3, 2 // gonum's LogScale leaves a gap above the panel
	return p
}

func costPanels(t trace) []*plot.Panel {
	energy := energyPanel("Fig. 2: the two costs of Si64 with Δx = "+t.stepSize, "")
	d := plot.New("", "step", "D")
	energy.Line("", t.step, t.energy, plot.Red)
	d.Line("", t.step, t.d, plot.Blue)
	energy.Height, d.Height = 0.65, 0.5
	return []*plot.Panel{energy, d}
}

func stepSizePanel(traces []trace) *plot.Panel {
	const steps = 5000
	p := energyPanel("Fig. 3: Si64 from one start", "step")
	colours := map[string]color.Color{"1.0": plot.Grey, "0.1": plot.Blue, "0.01": plot.Red}
	for _, t := range traces {
		n := min(len(t.step), steps)
		p.Line("Δx = "+t.stepSize, t.step[:n], t.energy[:n], colours[t.stepSize])
	}
	p.Height, p.Legend.Top = 0.8, false
	return p
}

// histograms draws a crystal's final energies, from annealing above those from COM.
func (b *bench) histograms(title, crystal string) (panels []*plot.Panel) {
	for _, method := range [][2]string{{"annealing", "-anneal"}, {"COM", ""}} {
		if r, ok := b.find(crystal + method[1]); ok {
			p := plot.New(fmt.Sprintf("%s by %s, %v", title, method[0], r.Rate), "E (eV/SiO₂)", "trials")
			// The right trials are drawn over all of them.
			addBars(p, "wrong", r.ends, plot.Grey)
			addBars(p, "right", slices.DeleteFunc(slices.Clone(r.ends), func(e end) bool { return !e.right }), plot.Red)
			p.Height, panels = 0.6, append(panels, p)
		}
	}
	return panels
}

// addBars uses the same bins for every run. The first and last also take what lies beyond them.
func addBars(p *plot.Panel, name string, ends []end, c color.Color) {
	const lowest, width, count = -53.825, 0.05, 60
	h := &plotter.Histogram{Width: width, FillColor: c, Bins: make([]plotter.HistogramBin, count)}
	for i := range h.Bins {
		h.Bins[i].Min, h.Bins[i].Max = lowest+float64(i)*width, lowest+float64(i+1)*width
	}
	for _, e := range ends {
		bin := math.Floor((perSilica(e.Energy, e.Structure.Len()) - lowest) / width)
		h.Bins[int(max(0, min(bin, count-1)))].Weight++
	}
	p.Add(h)
	p.Legend.Add(name, h)
}
