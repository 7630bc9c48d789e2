package potentials_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/potentials"
)

func formula(t testing.TB, text string) crystal.Formula {
	t.Helper()
	f, err := crystal.ParseFormula(text)
	testenv.Check(t, err)
	return f
}

func choose(t testing.TB, name string, f crystal.Formula) potentials.Spec {
	t.Helper()
	spec, err := potentials.Choose(name, f, potentials.Options{})
	testenv.Check(t, err)
	return spec
}

func read(t testing.TB, path string) crystal.Structure {
	t.Helper()
	frame, err := format.ReadOne(path, format.Options{})
	testenv.Check(t, err)
	return frame.Structure
}

// mineral returns a structure of testdata/structures.cif.
func mineral(t testing.TB, name string) crystal.Structure {
	t.Helper()
	frame, err := format.ReadOne(filepath.Join("testdata", "structures.cif"), format.Options{Block: name})
	testenv.Check(t, err)
	return frame.Structure
}

// stockFile returns the path of a file in Debian's lammps-data.
func stockFile(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join("/usr/share/lammps/potentials", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("no %s", path)
	}
	return path
}

func write(t testing.TB, dir, name, contents string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	testenv.Check(t, os.WriteFile(path, []byte(contents), 0o600))
	return path
}

func load(t testing.TB, s crystal.Structure, m lmp.Model) *lmp.Instance {
	t.Helper()
	in, err := lmp.Start()
	testenv.Check(t, err)
	t.Cleanup(in.Close)
	testenv.Check(t, in.Load(s, m))
	return in
}

func evaluate(t testing.TB, in *lmp.Instance, x []float64) (energy float64, gradient []float64) {
	t.Helper()
	gradient = make([]float64, len(x))
	energy, err := in.Evaluate(x, gradient)
	testenv.Check(t, err)
	return energy, gradient
}

// shaken returns the coordinates of s with Gaussian noise.
func shaken(s crystal.Structure, noise float64) []float64 {
	rng, x := rand.New(rand.NewPCG(1, 1)), s.Coordinates()
	for i := range x {
		x[i] += noise * rng.NormFloat64()
	}
	return x
}

// relax starts a little off s, so that it cannot rest on a saddle point. It returns the minimum, its
// energy, and the RMS distance of its atoms from s.
func relax(t testing.TB, s crystal.Structure, m lmp.Model) (relaxed crystal.Structure, energy, moved float64) {
	t.Helper()
	x := shaken(s, 0.02)
	energy = minimize(t, load(t, s, m), x, 3e-3)
	var sum crystal.Cart
	for i, position := range slices.Collect(slices.Chunk(x, 3)) {
		d := crystal.Cart(position).Sub(s.Cell.Cart(s.Positions[i]))
		sum, moved = sum.Add(d), moved+d.Dot(d)
	}
	n := float64(s.Len())
	return s.WithCoordinates(x), energy, math.Sqrt(max(0, moved-sum.Dot(sum)/n) / n)
}

// minimize moves x downhill by FIRE (Bitzek et al., 2006) until no force exceeds tolerance, and returns the energy.
func minimize(t testing.TB, in *lmp.Instance, x []float64, tolerance float64) (energy float64) {
	t.Helper()
	gradient, velocity, dt := make([]float64, len(x)), make([]float64, len(x)), 0.05
	for range 1500 {
		energy = testenv.Must(in.Evaluate(x, gradient))
		if floats.Norm(gradient, math.Inf(1)) < tolerance {
			break
		}
		if floats.Dot(velocity, gradient) > 0 {
			clear(velocity)
			dt /= 2
		}
		dt = min(1.1*dt, 0.2)
		speed := floats.Norm(velocity, 2)
		floats.Scale(0.9, velocity)
		floats.AddScaled(velocity, -dt-0.1*speed/floats.Norm(gradient, 2), gradient)
		floats.AddScaled(x, min(dt, 0.2/floats.Norm(velocity, math.Inf(1))), velocity)
	}
	return energy
}
