package trial

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/com"
	"github.com/comlmp/comlmp/internal/tune"
)

// A mover makes one step of a walker, whose gradients are up to date, and returns its RMS size.
type mover func(w *walker, amplitude float64) float64

// walker is a structure in motion. All its settings are lengths or pure numbers, so that one set
// suits soft and stiff potentials alike. The amplitude, in Å, takes the place of a temperature: it
// is how far a coordinate swings about its site.
type walker struct {
	x, velocity []float64
	// mean is x averaged over the last steps, which takes out the vibrations.
	mean []float64
	// force is the running mean of the force on an atom in eV/Å.
	force float64
	// misfit, pull and push are the misfit at x, its gradient and that of the energy.
	misfit     float64
	pull, push []float64

	stepper *com.Stepper
	rng     *rand.Rand
	pin     func([]float64)
	// comStep, unless 0, is the user's choice of COM's first step.
	comStep float64
}

func (t *trial) newWalker(x []float64) *walker {
	n := len(x)
	return &walker{
		x: slices.Clone(x), mean: slices.Clone(x), velocity: make([]float64, n), pull: make([]float64, n), push: make([]float64, n),
		force: 3, stepper: com.NewStepper(n, t.rng), rng: t.rng, pin: t.pin, comStep: t.problem.StepSize,
	}
}

// step evaluates both costs and moves. Forces are clipped at a multiple of their mean, so that a few
// overlapping atoms neither fly off nor take up the whole step.
func (w *walker) step(energy, misfit com.Cost, move mover, amplitude float64) (size float64, err error) {
	if _, err = energy(w.x, w.push); err != nil {
		return 0, err
	}
	if w.misfit, err = misfit(w.x, w.pull); err != nil {
		return 0, err
	}
	w.force = max(0.01, w.force+0.1*(clip(w.push, tune.T("clip", 2.3)*w.force)-w.force))
	size = move(w, amplitude)
	memory := tune.T("mem", 0.08)
	for i, x := range w.x {
		w.mean[i] += memory * (x - w.mean[i])
	}
	return size, nil
}

// moveCOM is COM's step in Cartesian coordinates. Its size follows the amplitude, since the paper's
// halving rule waits for every sign to change at once, which hundreds of signs hardly ever do.
func moveCOM(w *walker, amplitude float64) float64 {
	size := tune.T("comdl", 0.8) * amplitude
	if w.comStep > 0 {
		size = w.comStep * amplitude / tune.T("l0", 0.15)
	}
	w.stepper.Step(w.x, [][]float64{w.push, w.pull}, size*math.Sqrt(float64(len(w.x))))
	return size
}

// moveDynamics is a step of molecular dynamics on E/kT − wN·log(1 − M), with equal masses, a little
// friction and noise, and a fixed kinetic energy. A harmonic coordinate swings by kT over its RMS
// force, which gives kT. The logarithm pulls hardest while there is little order.
func moveDynamics(w *walker, amplitude float64) float64 {
	const meanOverRMS = 1.6 // the mean length of a Gaussian vector over the RMS of one component
	kT, size := amplitude*w.force/meanOverRMS, tune.T("dl", 0.66)*amplitude
	floats.Scale(kT*tune.T("w", 2.7)*float64(len(w.x)/3)/(1.02-w.misfit), w.pull)
	clip(w.pull, tune.T("clip", 2.3)*w.force)
	friction := tune.T("gamma", 0.02)
	noise := math.Sqrt(24 * friction)
	for i, v := range w.velocity {
		w.velocity[i] = (1-friction)*v - size/kT*(w.push[i]+w.pull[i]) + noise*(w.rng.Float64()-0.5)
	}
	w.pin(w.velocity)
	if speed := rms(w.velocity); speed > 0 {
		floats.Scale(1/speed, w.velocity)
	}
	floats.AddScaled(w.x, size, w.velocity)
	return size
}

// clip shortens each atom's vector to at most limit, and returns their mean length afterwards.
func clip(v []float64, limit float64) float64 {
	sum := 0.0
	for i := 0; i < len(v); i += 3 {
		a := v[i : i+3]
		length := math.Sqrt(a[0]*a[0] + a[1]*a[1] + a[2]*a[2])
		if length > limit {
			k := limit / length
			a[0], a[1], a[2], length = k*a[0], k*a[1], k*a[2], limit
		}
		sum += length
	}
	return 3 * sum / float64(len(v))
}
