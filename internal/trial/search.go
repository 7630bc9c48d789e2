package trial

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/com"
	"github.com/comlmp/comlmp/internal/descent"
)

func (t *trial) auto(x []float64) (string, error) { return t.explore(x, false) }
func (t *trial) com(x []float64) (string, error)  { return t.explore(x, true) }
func (t *trial) anneal(x []float64) (string, error) {
	if t.problem.PaperSchedule {
		return t.paperAnneal(x)
	}
	return t.explore(x, false)
}

// clip shortens each atom's vector to at most limit, and returns their mean length afterwards.
func clip(v []float64, limit float64) float64 {
	sum := 0.0
	for a := range slices.Chunk(v, 3) {
		length := math.Sqrt(a[0]*a[0] + a[1]*a[1] + a[2]*a[2])
		if length > limit {
			k := limit / length
			a[0], a[1], a[2], length = k*a[0], k*a[1], k*a[2], limit
		}
		sum += length
	}
	return 3 * sum / float64(len(v))
}

func (t *trial) explore(x []float64, useCOM bool) (string, error) {
	n := len(x)
	energy := t.counted(t.fast)
	steps := cmp.Or(t.problem.Steps, int(tune("steps", 3000)))
	period := tune("period", 600)
	v, g, pull, mean := make([]float64, n), make([]float64, n), make([]float64, n), slices.Clone(x)
	best, bestScore := slices.Clone(x), math.Inf(1)
	stepper := com.NewStepper(n, t.rng)
	force, gate := 3.0, tune("gate", 0.15)
	l0, l1, dl, w, lg, gamma, cl, memory := tune("l0", 0.2), tune("l1", 0.12), tune("dl", 0.6), tune("w", 4), tune("log", 0), tune("gamma", 0.02), tune("clip", 3), tune("mem", 0.08)
	trace := tune("trace", 0) > 0
	quenched := 0
	for step := range steps {
		phase := math.Mod(float64(step)/period, 1)
		l := l0 * math.Pow(l1/l0, phase)
		e, err := energy(x, g)
		if err != nil {
			return "", err
		}
		force += 0.1 * (clip(g, cl*force) - force)
		c := t.guide.Evaluate(x, pull)
		t.pin(pull)
		t.stepSize = dl * l
		kT := l * force / 1.6
		if useCOM {
			stepper.Step(x, [][]float64{g, pull}, t.stepSize*math.Sqrt(float64(n)))
		} else {
			floats.Scale(w*float64(n/3)*math.Pow(1-c+0.02, -lg)*kT, pull)
			clip(pull, cl*force)
			floats.Add(g, pull)
			for i := range v {
				v[i] = (1-gamma)*v[i] - t.stepSize/kT*g[i] + math.Sqrt(6*gamma)*(2*t.rng.Float64()-1)
			}
			t.pin(v)
			floats.Scale(1/rms(v), v)
			floats.AddScaled(x, t.stepSize, v)
		}
		for i := range mean {
			mean[i] += memory * (x[i] - mean[i])
		}
		if step%10 != 9 {
			continue
		}
		fit := t.fitNow(mean)
		if trace && step%20 == 19 {
			fmt.Printf("%5d l %.3f kT %.2f F %.2f E %.3f c %.3f mean %.3f\n", step, l, kT, force, e/float64(n/3), c, fit)
		}
		if last := (step+1)%int(period) == 0 || step+10 >= steps; last && tune("qend", 0) > 0 || step+10 >= steps || fit < gate && step > quenched+50 {
			y := slices.Clone(mean)
			end, err := descent.Minimize(energy, y, tune("qtol", 0.1), 60)
			if err != nil {
				return "", err
			}
			after := t.fitNow(y)
			if trace {
				fmt.Printf("quench E %.3f fit %.4f evals %d\n", end.Value/float64(n/3), after, t.evaluations)
			}
			if score := end.Value/float64(n/3) + after; score < bestScore {
				best, bestScore = y, score
			}
			if after < tune("accept", 0.02) {
				copy(x, y)
				return "crystallized", nil
			}
			quenched = step
		}
	}
	copy(x, best)
	return "step limit reached", nil
}

func (t *trial) fitNow(x []float64) float64 {
	if t.problem.Data.HasIntensities {
		return t.guide.Evaluate(x, nil)
	}
	return t.crystallinity.Evaluate(x, nil)
}
