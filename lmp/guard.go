package lmp

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
)

const (
	// Dimers are squeezed from probeFrom to probeTo, in Å, until they repel with maxRepulsion, in eV/Å.
	probeFrom, probeTo, probeStep = 3.5, 0.5, 0.05
	minRepulsion, maxRepulsion    = 1.0, 50.0
	// probeSpacing, in Å, separates the atoms that are not being probed.
	probeSpacing = 14.0

	// wallStiffness is in eV/Å².
	wallStiffness = 10.0
	maxPushes     = 100
)

// guard keeps overlapping atoms from a potential that was not made for them. LAMMPS sees such atoms
// pushed apart to their core distance, and the energy goes on inside as its tangent plus a parabola.
// Where no atoms overlap, the guard changes nothing.
type guard struct {
	// cores holds the core distance of each pair of types, counted from 0.
	cores [][]float64
}

// probeCores finds the cores from the force in each dimer. It leaves in with other atoms loaded.
func (in *Instance) probeCores(present []int32, m Model) (*guard, error) {
	present = slices.Compact(slices.Sorted(slices.Values(present)))
	n := len(present)
	b, err := newBox(crystal.Cell{{probeSpacing, 0, 0}, {0, 2 * probeSpacing, 0}, {0, 0, float64(n) * probeSpacing}})
	if err != nil {
		return nil, err
	}
	if err := in.build(&b, slices.Concat(present, present), m); err != nil {
		return nil, err
	}
	g := &guard{cores: make([][]float64, len(m.Elements))}
	for i := range g.cores {
		g.cores[i] = make([]float64, len(m.Elements))
	}
	for i, s := range present {
		for j, t := range present[:i+1] {
			// Without repulsion there is no turning point to find, and the atoms' sizes must do.
			core := 0.7 * (m.Elements[s-1].CovalentRadius() + m.Elements[t-1].CovalentRadius())
			if core, err = in.probeDimer(i, n+j, core); err != nil {
				return nil, err
			}
			g.cores[s-1][t-1], g.cores[t-1][s-1] = core, core
		}
	}
	return g, nil
}

// probeDimer returns the distance at which atom j repels atom i most, or repels it enough. That
// lies outside the barrier of a Buckingham potential.
func (in *Instance) probeDimer(i, j int, fallback float64) (float64, error) {
	n := len(in.types)
	x, gradient := make([]float64, 3*n), make([]float64, 3*n)
	for k := range n {
		x[3*k+1], x[3*k+2] = probeSpacing*float64(k/(n/2)), probeSpacing*float64(k%(n/2))
	}
	copy(x[3*j:3*j+3], x[3*i:])
	core, strongest := fallback, minRepulsion
	for r := probeFrom; r > probeTo && strongest < maxRepulsion; r -= probeStep {
		x[3*j] = r
		if _, err := in.Evaluate(x, gradient); errors.Is(err, ErrOutOfRange) {
			break
		} else if err != nil {
			return 0, err
		}
		if repulsion := -gradient[3*j]; repulsion > strongest {
			core, strongest = r, repulsion
		}
	}
	return core, nil
}

// overlap is a pair of atoms that is too close by depth, with the unit vector from i to j.
type overlap struct {
	i, j      int
	depth     float64
	direction crystal.Cart
}

// overlaps considers only the nearest image of each pair.
func (g *guard) overlaps(b *box, types []int32, x []float64) (found []overlap) {
	cell := b.reciprocal.Reciprocal()
	positions := make([]crystal.Frac, len(types))
	for i := range positions {
		for k, axis := range b.reciprocal {
			positions[i][k] = axis.Dot(crystal.Cart(x[3*i:]))
		}
		cores := g.cores[types[i]-1]
		for j, other := range positions[:i] {
			for k := range other {
				other[k] -= positions[i][k]
				other[k] -= math.RoundToEven(other[k])
			}
			v, core := cell.Cart(other), cores[types[j]-1]
			if v.Dot(v) >= core*core || math.IsNaN(v[0]) {
				continue
			}
			if r := v.Norm(); r > 0 {
				found = append(found, overlap{i, j, core - r, v.Scale(1 / r)})
			} else { // any direction will do, but not one line for a whole heap of atoms
				angle := float64(i*len(types) + j)
				found = append(found, overlap{i, j, core, crystal.Cart{0.8 * math.Cos(angle), 0.8 * math.Sin(angle), 0.6}})
			}
		}
	}
	return found
}

// spread adds amount along the pair's direction to the vector of atom j, and subtracts it from i's.
func (o overlap) spread(vectors []float64, amount float64) {
	floats.AddScaled(vectors[3*o.j:3*o.j+3], amount, o.direction[:])
	floats.AddScaled(vectors[3*o.i:3*o.i+3], -amount, o.direction[:])
}

// separated returns a copy of x without the overlaps, as far as the cell has room.
func (g *guard) separated(b *box, types []int32, x []float64, overlaps []overlap) []float64 {
	const margin = 1e-3 // ends the pushing, which converges only slowly in a crowd
	x = slices.Clone(x)
	for push := 0; push < maxPushes && len(overlaps) > 0; push++ {
		for _, o := range overlaps {
			o.spread(x, o.depth/2)
		}
		overlaps = slices.DeleteFunc(g.overlaps(b, types, x), func(o overlap) bool { return o.depth < margin })
	}
	return x
}

// continueInward returns the energy to add for going from the separated positions back to x, and
// adds to the gradient there.
func continueInward(x, separated, gradient []float64, overlaps []overlap) (energy float64) {
	for k, g := range gradient {
		energy += g * (x[k] - separated[k])
	}
	for _, o := range overlaps {
		energy += wallStiffness * o.depth * o.depth
		o.spread(gradient, -2*wallStiffness*o.depth)
	}
	return energy
}
