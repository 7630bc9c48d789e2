// Package wyckoff searches the asymmetric unit, with the atoms on Wyckoff positions. It chooses the
// space group, the contents and the positions as it goes, and gives its effort to those that pay.
package wyckoff

import (
	"slices"

	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/contents"
)

// Plan says what a search may try. Run directories store it.
type Plan struct {
	Contents []contents.Contents `json:"contents"`
	// Group is the number of the only space group to try, or 0 for all.
	Group int `json:"group,omitempty"`
}

// Searcher runs the trials of one plan, one at a time.
type Searcher struct {
	plan   Plan
	frames []*frame
	// weights are the same in all cells, so that their scores compare.
	weights weights
	// compounds has those of the hypotheses of group 0.
	compounds  map[hypothesis]*compound
	evaluators map[string]*lmp.EnvironmentEvaluator
	// models are made when first needed. Nil stands for one that cannot be.
	models map[hypothesis]*model
	// hypotheses have odds in proportion to the effort that they deserve.
	hypotheses []hypothesis
	odds       []float64
}

// hypothesis has an index of the contents, and one of the groups of their cell.
type hypothesis struct {
	contents, group int
	// net leaves out the oxygen of a framework.
	net bool
}

// These bound the memory: of models, and of LAMMPS during a race and after one.
const mostModels, raceMegabytes, keptMegabytes = 40, 50, 40

// New prepares a search in some cells. It does not start LAMMPS.
func New(p Plan, cells []Cell) (*Searcher, error) {
	s := &Searcher{plan: p, compounds: map[hypothesis]*compound{}, models: map[hypothesis]*model{}, evaluators: map[string]*lmp.EnvironmentEvaluator{}}
	for _, cell := range cells {
		f, err := newFrame(cell, p.Contents[0].Formula(), p.Group)
		if err != nil {
			return nil, err
		}
		s.frames = append(s.frames, f)
	}
	s.weights = newWeights(s.frames[0].observations())
	for cell, f := range s.frames {
		for g := range f.groups {
			s.propose(cell, g)
		}
	}
	return s, nil
}

// SuitsCell reports whether any cell has the shape of a space group that may be tried.
func (s *Searcher) SuitsCell() bool {
	return slices.ContainsFunc(s.frames, func(f *frame) bool { return len(f.groups) > 0 })
}

// Close frees LAMMPS. It is safe to call twice.
func (s *Searcher) Close() {
	for _, evaluator := range s.evaluators {
		evaluator.Close()
	}
}

// trim frees LAMMPS if it takes more than so many megabytes.
func (s *Searcher) trim(megabytes float64) {
	for _, evaluator := range s.evaluators {
		megabytes -= evaluator.Megabytes()
	}
	if megabytes < 0 {
		s.Close()
	}
}

func (s *Searcher) compound(i int, net bool) *compound {
	key, filling := hypothesis{contents: i, net: net}, s.plan.Contents[i]
	if c := s.compounds[key]; c != nil {
		return c
	}
	if net {
		filling, _ = netOf(filling)
	}
	c := newCompound(filling, i, s.frames[filling.Cell], s.weights)
	if net {
		c.asNet()
	} else {
		c.restraints = potentials.NewRestraints(c.Species)
	}
	for _, tables := range c.restraints.Model.Files { // multiples of one formula share theirs
		if s.evaluators[tables] == nil {
			s.evaluators[tables] = lmp.NewEnvironmentEvaluator(c.restraints.Model)
		}
		c.evaluator = s.evaluators[tables]
	}
	s.compounds[key] = c
	return c
}

func (s *Searcher) model(h hypothesis) *model {
	m, known := s.models[h]
	if known {
		return m
	}
	if len(s.models) >= mostModels {
		for key, m := range s.models {
			if m != nil {
				delete(s.models, key)
			}
		}
	}
	c := s.compound(h.contents, h.net)
	g := c.groups[h.group]
	m = newModel(c, g.SpaceGroup, c.wyckoffPositions(h.group), g.Lattice.Cell, g.Lattice.Lines)
	s.models[h] = m
	return m
}
