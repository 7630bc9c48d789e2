// Package wyckoff searches the asymmetric unit, with the atoms on Wyckoff positions. It chooses the
// space group, the contents and the positions as it goes, and gives its effort to those that pay.
package wyckoff

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/search/internal/contents"
	"github.com/comlmp/comlmp/search/internal/groups"
	"github.com/comlmp/comlmp/search/internal/intensity"
	"github.com/comlmp/comlmp/xrd"
)

// Plan says what a search may try. Run directories store it.
type Plan struct {
	Contents []contents.Contents `json:"contents"`
	// Group is the number of the only space group to try, or 0 for all.
	Group int `json:"group,omitempty"`
}

// Searcher runs the trials of one plan, one at a time.
type Searcher struct {
	plan       Plan
	cell       crystal.Cell
	data       *intensity.Data
	groups     []groups.Candidate
	compounds  []*compound
	evaluators map[string]*lmp.EnvironmentEvaluator
	// models are made when first needed. Nil stands for one that cannot be.
	models map[hypothesis]*model
	// hypotheses have odds in proportion to the effort that they deserve.
	hypotheses []hypothesis
	odds       []float64
	// positions has the Wyckoff positions of each group, once they are needed.
	positions [][]symmetry.WyckoffPosition
}

type hypothesis struct{ group, contents int }

// mostModels bounds the memory that models take.
const mostModels = 100

// Effort falls more slowly than the odds, since a search can prove the odds wrong.
const effortPower = 0.6

// New prepares a search. It does not start LAMMPS.
func New(p Plan, cell crystal.Cell, o xrd.Observation) (*Searcher, error) {
	s := &Searcher{plan: p, cell: cell, models: map[hypothesis]*model{}, evaluators: map[string]*lmp.EnvironmentEvaluator{}}
	formula := p.Contents[0].Formula()
	var err error
	if s.data, err = intensity.NewData(o, cell, formula); err != nil {
		return nil, err
	}
	if s.groups, err = groups.Rank(cell, s.data, formula, p.Group); err != nil {
		return nil, err
	}
	s.compounds, s.positions = make([]*compound, len(p.Contents)), make([][]symmetry.WyckoffPosition, len(s.groups))
	for g, group := range s.groups {
		for c, guess := range p.Contents {
			if !slices.ContainsFunc(guess.Formula(), func(t crystal.Term) bool { return t.Count%group.Lattice.Points != 0 }) {
				s.hypotheses, s.odds = append(s.hypotheses, hypothesis{g, c}), append(s.odds, group.Share*math.Exp(-effortPower*guess.Surprise)/s.expense(group, guess))
			}
		}
	}
	return s, nil
}

// expense grows with the asymmetric unit, whose size sets the time of a start. It grows faster once the
// data are too few to determine the coordinates.
func (s *Searcher) expense(g groups.Candidate, c contents.Contents) float64 {
	const cheapSites = 6
	sites := float64(c.Formula().Len()) / float64(g.Lattice.Points*len(g.Operations))
	return max(1, sites/cheapSites) * math.Pow(max(1, 3*sites/s.data.Independent), 2)
}

// Groups lists the space groups that may be tried, by falling share of the effort.
func (s *Searcher) Groups() []groups.Candidate { return s.groups }

// Close frees LAMMPS. It is safe to call twice.
func (s *Searcher) Close() {
	for _, evaluator := range s.evaluators {
		evaluator.Close()
	}
}

func (s *Searcher) compound(i int) *compound {
	if s.compounds[i] == nil {
		c := newCompound(s.plan.Contents[i], i, s.data)
		for _, tables := range c.restraints.Model.Files { // multiples of one formula share theirs
			if s.evaluators[tables] == nil {
				s.evaluators[tables] = lmp.NewEnvironmentEvaluator(c.restraints.Model)
			}
			c.evaluator = s.evaluators[tables]
		}
		s.compounds[i] = c
	}
	return s.compounds[i]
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
	g := s.groups[h.group]
	if s.positions[h.group] == nil {
		s.positions[h.group] = g.WyckoffPositions()
	}
	m = s.newModel(s.compound(h.contents), g.SpaceGroup, s.positions[h.group], g.Lattice.Cell, g.Lattice.Lines)
	s.models[h] = m
	return m
}

func (s *Searcher) newModel(c *compound, g symmetry.SpaceGroup, positions []symmetry.WyckoffPosition, cell crystal.Cell, lines []intensity.Line) *model {
	m := newModel(c, g, positions, cell, int(math.Round(s.cell.Volume()/cell.Volume())), lines)
	if m != nil {
		m.surprise = c.Surprise - rarityWeight*math.Log(groups.Frequency(g.Number))
	}
	return m
}
