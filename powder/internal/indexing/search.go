package indexing

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
)

// Settings bound a search. Its result depends on Rounds, but not on Jobs.
type Settings struct {
	Rounds, Jobs int
	// Progress is called after each round, with the best cell if there is one.
	Progress func(rounds int, best []Solution)
}

// schedule has the batches of a round and the draws of each, slowest first so that the cores end together.
var schedule = []struct {
	bravais
	batches, draws int
}{
	{bravais{triclinic, 'P'}, 4, 1200},
	{bravais{monoclinic, 'P'}, 4, 900}, {bravais{monoclinic, 'C'}, 3, 900},
	{bravais{orthorhombic, 'P'}, 2, 600}, {bravais{orthorhombic, 'C'}, 1, 500},
	{bravais{orthorhombic, 'I'}, 1, 300}, {bravais{orthorhombic, 'F'}, 1, 300},
	{bravais{tetragonal, 'P'}, 1, 200}, {bravais{tetragonal, 'I'}, 1, 200},
	{bravais{hexagonal, 'P'}, 1, 200}, {bravais{hexagonal, 'R'}, 1, 200},
	{bravais{cubic, 'P'}, 1, 40}, {bravais{cubic, 'I'}, 1, 40}, {bravais{cubic, 'F'}, 1, 40},
}

type search struct {
	whole  *pattern
	views  []*pattern
	zeros  zeroOdds
	random *rand.Rand
	pool   pool
	// inView has the cells that do best on each view alone.
	inView     map[*pattern]pool
	workspaces []workspace
}

// mostSolutions are returned.
const mostSolutions = 20

// Search returns the best cells, and the number of rounds that it completed. If the context ends,
// it returns what it has.
func Search(ctx context.Context, problem Problem, settings Settings) (solutions []Solution, rounds int) {
	whole := newPattern(&problem, problem.Lines)
	s := search{
		whole: whole, views: views(whole), zeros: newZeroOdds(whole), inView: map[*pattern]pool{},
		random: rand.New(rand.NewPCG(1, 2)), workspaces: make([]workspace, max(1, settings.Jobs)),
	}
	var leader entry
	inDoubt := false
	for led := 0; rounds < settings.Rounds; led++ {
		s.try(ctx, rounds)
		if inDoubt && len(s.views) > 1 {
			s.exploreViews(ctx)
		}
		if s.explore(ctx); ctx.Err() != nil {
			break
		}
		rounds++
		best := s.solutions(1)
		if settings.Progress != nil {
			settings.Progress(rounds, best)
		}
		if len(best) == 0 {
			continue
		}
		inDoubt = rounds > 1 && !best[0].Convincing()
		if !leader.within(&s.pool[0], sameLattice) {
			leader, led = s.pool[0], 0
		}
		if led >= best[0].patience() {
			break
		}
	}
	return s.solutions(mostSolutions), rounds
}

func (s *search) solutions(n int) (list []Solution) {
	for _, e := range s.pool.distinct(n) {
		if solution, ok := s.workspaces[0].solution(s.whole, e.candidate); ok {
			list = append(list, solution)
		}
	}
	return list
}

// try runs a round of batches. The first leaves out the low symmetries, so that a simple pattern is done at once.
func (s *search) try(ctx context.Context, round int) {
	var batches []batch
	for _, plan := range schedule {
		if round == 0 && plan.system >= monoclinic || round > 3 && plan.system < orthorhombic && round%3 != 0 {
			continue
		}
		for i := range plan.batches {
			b := batch{bravais: plan.bravais, draws: plan.draws, seed: s.random.Uint64()}
			views := viewsFor(plan.bravais, s.views)
			b.view, b.zero = views[(round*plan.batches+i+1)%len(views)], s.zero(round)
			batches = append(batches, b)
		}
	}
	s.each(ctx, len(batches), func(w *workspace, i int) []candidate { return batches[i].run(w, s.whole) })
	for _, b := range batches {
		if b.view != s.whole {
			s.inView[b.view] = s.inView[b.view].with(b.best)
		}
	}
}

// zero chooses the shift for a batch. A partly right cell often has the right one.
func (s *search) zero(round int) float64 {
	switch draw := s.random.Float64(); {
	case round == 0:
		return s.zeros.likeliest()
	case draw < 0.3 && len(s.pool) > 0:
		return s.pool[s.random.IntN(min(3, len(s.pool)))].shift[0]
	case draw < 0.45:
		return 0.4 * s.whole.ShiftDoubt[0] * s.random.NormFloat64()
	}
	return s.zeros.draw(s.random)
}

// explore tries the relatives of the best cells, and then of any relative that takes the lead.
func (s *search) explore(ctx context.Context) {
	const mostPasses = 5
	for pass := range mostPasses {
		among, most := 1, 1
		if pass == 0 {
			among, most = 12, 3
		}
		var parents []candidate
		for _, e := range s.pool.distinct(among) {
			if !e.explored && len(parents) < most {
				e.explored, parents = true, append(parents, e.candidate)
			}
		}
		seed := s.random.Uint64()
		s.each(ctx, len(parents), func(w *workspace, i int) []candidate { return w.relatives(s.whole, s.whole, &parents[i], seed) })
	}
}

// exploreViews tries the relatives of a leading cell of each view. In a mixture, the cell of the strong lines
// may do badly on the whole pattern until it has just the right symmetry.
func (s *search) exploreViews(ctx context.Context) {
	const among = 4
	var views []*pattern
	var parents []candidate
	for _, view := range s.views {
		leaders := s.inView[view].distinct(among)
		if i := slices.IndexFunc(leaders, func(e *entry) bool { return !e.explored }); i >= 0 {
			leaders[i].explored, views, parents = true, append(views, view), append(parents, leaders[i].candidate)
		}
	}
	seed := s.random.Uint64()
	s.each(ctx, len(parents), func(w *workspace, i int) []candidate { return w.relatives(views[i], s.whole, &parents[i], seed) })
}

// each runs n tasks side by side, and pools their cells in the order of the tasks.
func (s *search) each(ctx context.Context, n int, task func(w *workspace, i int) []candidate) {
	found := make([][]candidate, n)
	var next atomic.Int64
	var group sync.WaitGroup
	for k := range min(n, len(s.workspaces)) {
		group.Add(1)
		go func() {
			defer group.Done()
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				found[i] = task(&s.workspaces[k], i)
			}
		}()
	}
	group.Wait()
	for _, cells := range found {
		s.pool = s.pool.with(cells)
	}
}
