package bench

import (
	"cmp"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search"
)

// Paper repeats the paper's experiments, with its numbers of trials where it gives them.
func Paper() Suite {
	com := func(stepSize float64, steps int) search.Job {
		return search.Job{Method: "paper", StepSize: stepSize, Steps: steps}
	}
	anneal, relax := search.Job{Method: "anneal", PaperSchedule: true}, search.Job{Method: "relax"}
	return Suite{finish: (*bench).drawFigures, experiments: []experiment{
		{"si-1.0", silicon.rate(com(1, 5000), 100, newRate(0, 100).String())},
		{"si-0.1", silicon.rate(com(0.1, 5000), 100, "about 90 of 100")},
		{"si-0.01", silicon.rate(com(0.01, 50000), 100, "about 90 of 100")},
		{"quartz", func(b *bench, name string) error {
			if err := quartz.rate(com(0.1, 1000), 500, newRate(130, 500).String())(b, name); err != nil {
				return err
			}
			return b.openTrap(name)
		}},
		{"cristobalite", cristobalite.rate(com(0.1, 1000), 500, newRate(163, 500).String())},
		{"coesite", coesite.rate(com(0.1, 1000), 100, "below annealing")},
		{"quartz-anneal", quartz.rate(anneal, 100, "below COM")},
		{"cristobalite-anneal", cristobalite.rate(anneal, 100, "below COM")},
		{"coesite-anneal", coesite.rate(anneal, 100, "above COM")},
		{"si-relax", silicon.rate(relax, 100, "")},
		{"quartz-relax", quartz.rate(relax, 100, "")},
		{"cristobalite-relax", cristobalite.rate(relax, 100, "")},
	}}
}

// The paper's second peak for quartz lies at this energy, in eV per SiO₂. It reports that a free
// cell turns that structure into quartz.
const trapEnergy, trapWidth = -52.9, 0.05

// Escape counts the trapped quartz trials that a variable-cell relaxation takes to one place.
type Escape struct {
	SpaceGroup string `json:"space_group"`
	// Energy is in eV per SiO₂.
	Energy float64 `json:"energy"`
	Quartz bool    `json:"quartz"`
	Count  int     `json:"count"`
}

func perSilica(energy float64, atoms int) float64 { return 3 * energy / float64(atoms) }

// openTrap relaxes the cell of each trapped trial of the quartz run.
func (b *bench) openTrap(name string) error {
	r, _ := b.find(name)
	potential, err := potentials.Choose("auto", r.reference.Formula(), potentials.Options{})
	if err != nil {
		return err
	}
	counts := map[Escape]int{}
	for _, e := range r.ends {
		if e.right || math.Abs(perSilica(e.Energy, r.Atoms)-trapEnergy) > trapWidth {
			continue
		}
		relaxed, err := search.Relax(b.ctx, e.Structure, potential, true)
		if err != nil {
			return err
		}
		found, err := symmetry.Find(relaxed.Structure, 0.05)
		if err != nil {
			return err
		}
		energy := math.Round(100*perSilica(relaxed.Energy, r.Atoms)) / 100
		counts[Escape{SpaceGroup: found.Group.Symbol, Energy: energy, Quartz: r.isRight(relaxed.Structure)}]++
	}
	for escape, count := range counts {
		escape.Count = count
		b.report.Trap = append(b.report.Trap, escape)
	}
	slices.SortFunc(b.report.Trap, func(a, b Escape) int {
		return cmp.Or(cmp.Compare(a.Energy, b.Energy), cmp.Compare(a.SpaceGroup, b.SpaceGroup), b.Count-a.Count)
	})
	return nil
}
