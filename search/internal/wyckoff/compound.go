package wyckoff

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/contents"
	"github.com/comlmp/comlmp/search/internal/intensity"
)

// compound is contents made ready for a search.
type compound struct {
	contents.Contents
	index      int
	data       *intensity.Data
	weights    weights
	restraints potentials.Restraints
	evaluator  *lmp.EnvironmentEvaluator
	// strainOffset is added to the strain in the score.
	strainOffset float64
	// forms has each species' form factors, and contrast its f² over the mean of all atoms.
	forms    [][]float64
	contrast []float64
	// likeness says how readily two species are taken for each other.
	likeness [][]float64
}

// covalentOffset is the strain of a fair ionic structure. Covalent restraints ask less, so a structure
// under them must not rank better for that alone.
const covalentOffset = 0.6

func newCompound(c contents.Contents, index int, data *intensity.Data) *compound {
	out := &compound{Contents: c, index: index, data: data, weights: newWeights(data), restraints: potentials.NewRestraints(c.Species)}
	if !c.Ionic() {
		out.strainOffset = covalentOffset
	}
	var power, atoms float64
	for _, s := range c.Species {
		form := data.FormFactors(scatterer(s))
		square := form[len(form)/2] * form[len(form)/2]
		out.forms, out.contrast = append(out.forms, form), append(out.contrast, square)
		power, atoms = power+float64(s.Count)*square, atoms+float64(s.Count)
	}
	for i, s := range c.Species {
		row := make([]float64, len(c.Species))
		for j, other := range c.Species {
			if i != j {
				row[j] = math.Pow(min(out.contrast[i]/out.contrast[j], out.contrast[j]/out.contrast[i]), 0.5)
			}
			if s.State()*other.State() < 0 {
				row[j] *= 0.15
			}
		}
		out.likeness = append(out.likeness, row)
	}
	for i := range out.contrast {
		out.contrast[i] *= atoms / power
	}
	return out
}

// scatterer gives the electrons of ammonium's hydrogen to nitrogen.
func scatterer(s potentials.Species) (atoms crystal.Composition) {
	const hydrogen, nitrogen = 1, 7
	for _, o := range s.Occupants {
		if atoms = atoms.Plus(o.Occupancy, crystal.Share{Element: o.Element, Amount: 1}); o.Element == nitrogen && o.State == 1 {
			atoms = atoms.Plus(o.Occupancy, crystal.Share{Element: hydrogen, Amount: 2})
		}
	}
	return atoms
}
