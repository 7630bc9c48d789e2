package trial

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/comlmp/comlmp/internal/descent"
	"github.com/comlmp/comlmp/internal/tune"
)

var oracle func(s *system, x []float64) bool

// minimum is a quenched structure.
type minimum struct {
	x []float64
	// energy is in eV per atom.
	energy, misfit, score float64
}

// exploration cools a walker in rounds, and quenches it when it looks ordered and after each round.
type exploration struct {
	*trial
	*walker
	steps, limit int
	// gate is the misfit of the mean structure below which it is worth a quench.
	gate float64
	best minimum
	// repeats counts the rounds that ended in best.
	repeats int
}

// explore leaves the best minimum in x. Rounds take their movers from the list in turn.
func (t *trial) explore(x []float64, movers ...mover) (stop string, err error) {
	e := exploration{trial: t, walker: t.newWalker(x), gate: tune.T("gate", 0.04), best: minimum{score: math.Inf(1)}}
	e.limit = cmp.Or(t.problem.Steps, t.stepLimit())
	for round := 0; stop == "" && err == nil; round++ {
		stop, err = e.round(round, movers[round%len(movers)])
	}
	copy(x, e.best.x)
	return stop, err
}

func (t *trial) roundLength() int {
	return int(tune.T("period", 400) * math.Pow(float64(t.template.Len())/48, tune.T("npow", 0.5)))
}

func (t *trial) stepLimit() int {
	if t.problem.Measured && t.problem.Data.HasIntensities {
		return int(tune.T("mrounds", 1) * float64(t.roundLength()))
	}
	return int(tune.T("rounds", 12) * float64(t.roundLength()))
}

func (e *exploration) round(round int, move mover) (stop string, err error) {
	length := min(int(float64(e.roundLength())*math.Pow(tune.T("grow", 1.5), float64(round))), e.limit-e.steps)
	hot, cold := tune.T("l0", 0.15), tune.T("l1", 0.11)
	guide := e.guides[(round/2)%len(e.guides)]
	energy, cost := e.counted(e.fast), e.pinned(guide.misfit.Evaluate)
	for step := 1; step <= length; step++ {
		amplitude := hot * math.Pow(cold/hot, float64(step)/float64(length))
		if e.stepSize, err = e.step(energy, cost, move, amplitude); err != nil {
			return "", err
		}
		e.steps++
		if step%int(tune.T("hop", 30)) == 0 {
			for _, atom := range guide.hopper.Hop(e.mean, e.problem.Fixed) {
				copy(e.x[3*atom:3*atom+3], e.mean[3*atom:])
			}
		}
		if step%10 != 0 || step == length {
			continue
		}
		misfit := guide.misfit.Evaluate(e.mean, nil)
		if tune.T("trace", 0) > 0 && step%20 == 0 {
			fmt.Printf("%5d l %.3f F %.2f c %.3f mean %.4f diffuse %.4f\n", e.steps, amplitude, e.force, e.walker.misfit, misfit, guide.diffuse())
		}
		if oracle != nil {
			if step%20 == 0 && misfit < tune.T("ofit", 0.15) && oracle(e.system, e.mean) {
				e.best.x = e.mean
				return "oracle", nil
			}
			continue
		}
		if misfit < e.gate {
			if perfect, err := e.quench(guide); perfect || err != nil {
				return "crystallized", err
			}
			e.gate = tune.T("regate", 0.6) * misfit
		}
	}
	if oracle != nil {
		if e.best.x = e.mean; e.steps >= e.limit {
			return "fail", nil
		}
		return "", nil
	}
	before := e.best
	perfect, err := e.quench(guide)
	_ = before
	switch {
	case perfect || err != nil:
		return "crystallized", err
	case e.repeats >= int(tune.T("repeats", 2)):
		return "the same minimum again and again", nil
	case e.steps >= e.limit:
		return "step limit reached", nil
	}
	return "", nil
}

// quench relaxes a copy of the mean structure, and reports whether it is a perfect crystal that fits.
func (e *exploration) quench(g *guide) (perfect bool, err error) {
	x := slices.Clone(e.mean)
	if e.steps >= e.limit && e.best.x == nil {
		e.best.x = x
		return false, nil
	}
	cost := e.counted(e.fast)
	if e.problem.Data.HasIntensities {
		cost = e.restrained(cost, g.misfit)
	}
	if _, err := descent.Minimize(cost, x, tune.T("qtol", 0.1), int(tune.T("qmax", 40))); err != nil {
		return false, err
	}
	m := minimum{x: x, energy: e.lastEnergy / float64(e.template.Len()), misfit: e.guides[len(e.guides)-1].misfit.Evaluate(x, nil)}
	m.score = Score(m.energy, m.misfit, e.problem.Data.HasIntensities)
	misfit := g.misfit.Evaluate(x, nil)
	perfect = misfit < tune.T("accept", 0.003) || misfit < tune.T("loose", 0.08) && g.diffuse() < tune.T("diffuse", 0.002)
	if tune.T("trace", 0) > 0 {
		fmt.Printf("quench E %.4f fit %.4f diffuse %.5f evals %d\n", m.energy, misfit, g.diffuse(), e.evaluations)
	}
	switch {
	case math.Abs(m.energy-e.best.energy) < 0.003 && math.Abs(m.misfit-e.best.misfit) < 0.005:
		e.repeats++
	case m.score < e.best.score:
		e.repeats = 0
	}
	if m.score < e.best.score {
		e.best = m
	}
	return perfect, nil
}
