package wyckoff

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// Settings are those of one trial.
type Settings struct {
	// Work is about the microseconds that the trial may take on a fast core.
	Work float64
	// Evaluations, unless zero, ends the race after so many.
	Evaluations int
	// ShareOfCOM is that of the runs of steps that COM makes. Dynamics makes the rest.
	ShareOfCOM float64
	// StepOfCOM is its first step in Å, or 0 for the usual one.
	StepOfCOM float64
}

// Outcome is the best structure of a trial.
type Outcome struct {
	Milestone
	// R is Σ|I_obs − I_calc| / ΣI_obs, and B the displacement parameter in Å².
	R, B     float64
	Solution Solution
	// Milestones are the structures that led in turn.
	Milestones []Milestone
}

// Milestone is a structure that was the best after so many evaluations.
type Milestone struct {
	Evaluations int
	// Structure has every atom of the given cell, by species.
	Structure crystal.Structure
	// Unseen is the share of its intensity that falls where no peak was seen.
	Misfit, Unseen float64
}

// Solution is what ranks and describes a structure. Run directories store it.
type Solution struct {
	// Contents is an index of the plan's, and Group the number of the space group.
	Contents int `json:"contents"`
	Group    int `json:"group"`
	// Score is the logarithm of the odds against the structure, but for a constant.
	Score float64 `json:"score"`
	// Strain is that of the restraints on a mean atom, and Parameters counts the free coordinates.
	Strain     float64 `json:"strain"`
	Parameters int     `json:"parameters"`
	// Observations is about how many independent intensities the data hold.
	Observations float64 `json:"observations"`
	// Points counts its primitive cells in the searched one. Subcell says that no centring accounts for them.
	Points  int  `json:"points,omitempty"`
	Subcell bool `json:"subcell,omitempty"`
	// Spread is the largest standard uncertainty of a site's position in Å, and Loosest that site's element.
	Spread  float64         `json:"spread"`
	Loosest crystal.Element `json:"loosest"`
	// Scattering is that of the species which agrees least with the formula.
	Scattering *Scattering `json:"scattering,omitempty"`
	Texture    *Texture    `json:"texture,omitempty"`
	// Exchange is the one that does the least harm, if any was tried.
	Exchange *Exchange `json:"exchange,omitempty"`
}

// Texture is a preferred orientation after March and Dollase.
type Texture struct {
	// Axis is a Cartesian unit vector.
	Axis  crystal.Cart `json:"axis"`
	March float64      `json:"march"`
}

// Scattering is the factor by which the sites of an element scatter more than the formula says.
type Scattering struct {
	Element crystal.Element `json:"element"`
	Factor  float64         `json:"factor"`
}

// Exchange is one of sites between two elements, with the rise of the score that it causes.
type Exchange struct {
	Elements [2]crystal.Element `json:"elements"`
	Rise     float64            `json:"rise"`
}

// ErrNoRoom says that no space group that was tried can hold the contents.
var ErrNoRoom = errors.New("the contents do not fit the Wyckoff positions")

// Run runs one trial. Its outcome depends on the settings and the random numbers alone.
func (s *Searcher) Run(ctx context.Context, rng *rand.Rand, settings Settings) (Outcome, error) {
	defer s.trim(keptMegabytes)
	best, w := s.run(ctx, rng, settings)
	if w.err != nil {
		return Outcome{}, w.err
	}
	if best == nil {
		return Outcome{}, ErrNoRoom
	}
	out := Outcome{B: best.correction[0].B, Solution: Solution{
		Contents: best.index, Group: best.group.Number, Score: best.score, Strain: best.strain, Parameters: best.parameters(),
		Observations: best.observations(), Points: best.points, Subcell: best.isSubcell(),
		Scattering: best.oddest(), Exchange: w.mildest,
	}}
	if c := best.correction[0]; c.March != 1 {
		out.Solution.Texture = &Texture{c.Axis, c.March}
	}
	out.Solution.Spread, out.Solution.Loosest = w.spread(best)
	const mostMilestones = 10
	for i := len(w.leaders) - 1; i >= 0; i -= 1 + len(w.leaders)/mostMilestones {
		m, _ := w.milestone(w.leaders[i].state, w.leaders[i].evaluations)
		out.Milestones = append(out.Milestones, m)
	}
	slices.Reverse(out.Milestones)
	out.Milestone, out.R = w.milestone(best, w.evaluations)
	return out, w.err
}

const (
	// After the race, relativesShare of a trial's work may go to other contents, and as much to subgroups.
	relativesShare = 0.15
	// A structure with more than hopelessMisfit is not worth that.
	hopelessMisfit = 0.27
)

func (s *Searcher) run(ctx context.Context, rng *rand.Rand, settings Settings) (*state, *walker) {
	w := &walker{ctx: ctx, rng: rng, Settings: settings}
	best := s.race(w)
	if best == nil {
		return nil, w
	}
	best, w.adjustsKinds = best.clone(), true
	w.polish(best)
	best = s.raise(w, best)
	if best.misfit > hopelessMisfit {
		return best, w
	}
	if best = s.relabel(w, best, w.work+relativesShare*w.Work); s.plan.Group == 0 {
		best = w.lower(best, w.work+relativesShare*w.Work)
	}
	return w.sortOut(best), w
}

// polish ends at the minimum of the score in both the coordinates and the correction.
func (w *walker) polish(s *state) {
	for range 3 {
		w.refit(s)
		w.minimize(s, 0.03, 60)
	}
}

func (w *walker) milestone(of *state, evaluations int) (m Milestone, r float64) {
	m = Milestone{Evaluations: evaluations, Structure: inCell(of.structure(), of.given), Misfit: w.diffract(of, false)}
	r, m.Unseen = of.model.misfit.parts[0].Residuals()
	return m, r
}

// latticePoints returns those of a primitive cell's lattice that lie in a larger cell.
func latticePoints(primitive, cell crystal.Cell) []crystal.Frac {
	points := []crystal.Frac{{}}
	for i := 0; i < len(points); i++ {
		for _, edge := range primitive {
			next := crystal.Cart(points[i]).Add(crystal.Cart(cell.Frac(edge)))
			known := func(p crystal.Frac) bool {
				d := next.Sub(crystal.Cart(p))
				return d.Sub(crystal.Cart{math.Round(d[0]), math.Round(d[1]), math.Round(d[2])}).Norm() < 1e-4
			}
			if !slices.ContainsFunc(points, known) {
				points = append(points, crystal.Frac(next))
			}
		}
	}
	return points
}

// inCell repeats a structure to fill a cell of its own lattice.
func inCell(primitive crystal.Structure, cell crystal.Cell) crystal.Structure {
	out, points := crystal.Structure{Cell: cell}, latticePoints(primitive.Cell, cell)
	for atom, f := range primitive.Positions {
		at := crystal.Cart(cell.Frac(primitive.Cell.Cart(f)))
		for _, point := range points {
			out.Elements, out.Positions = append(out.Elements, primitive.Elements[atom]), append(out.Positions, crystal.Frac(at.Add(crystal.Cart(point))).Wrap())
		}
	}
	return out
}

// CanHold reports whether any space group of the plan has Wyckoff positions for the contents.
func (s *Searcher) CanHold() bool {
	w := &walker{ctx: context.Background(), rng: rand.New(rand.NewPCG(0, 0))}
	return slices.ContainsFunc(s.hypotheses, func(h hypothesis) bool {
		for attempt, m := 0, s.model(h); m != nil && attempt < 4*fillAttempts; attempt++ {
			if w.fill(&state{model: m, correction: typical}) {
				return true
			}
		}
		return false
	})
}
