package potentials

import (
	"fmt"
	"math"
	"strconv"

	"github.com/comlmp/comlmp/lmp"
)

// radial is a pair's energy or force as a function of distance in Å.
type radial func(r float64) float64

// slope returns dV/dr.
func (v radial) slope(r float64) float64 {
	const h = 1e-5
	return (v(r+h) - v(r-h)) / (2 * h)
}

// tipRadius is where a core gives way to a parabola. LAMMPS tabulates force over
// distance, which a cone's tip would make infinite.
const tipRadius = 0.5

// withCore continues v inside core as its tangent plus stiffness·(core − r)².
func (v radial) withCore(core, stiffness float64) radial {
	energy, slope := v(core), v.slope(core)
	return func(r float64) float64 {
		switch {
		case r >= core:
			return v(r)
		case r < tipRadius:
			r = (r*r/tipRadius + tipRadius) / 2
		}
		return energy + (slope+stiffness*(r-core))*(r-core)
	}
}

// withShiftedForce makes the energy and the force vanish at the cutoff.
func (v radial) withShiftedForce(cutoff float64) radial {
	energy, slope := v(cutoff), v.slope(cutoff)
	return func(r float64) float64 { return v(r) - energy - slope*(r-cutoff) }
}

// coulombConstant is e²/4πε₀ in eV Å, as in LAMMPS's metal units.
const coulombConstant = 14.399645

// screened returns erf(αr)/r, the long-ranged part of 1/r.
func screened(alpha, r float64) float64 {
	if math.Abs(r) < 1e-8 {
		return 2 * alpha / math.SqrtPi
	}
	return math.Erf(alpha*r) / r
}

// pairTable is the interaction of two atom types, at evenly spaced distances from 0 to the cutoff.
type pairTable struct {
	cutoff           float64
	energies, forces []float64
}

// The rows of a table are about tableSpacing apart, and LAMMPS lays a spline through them. It stops
// at any distance below the first row, so that lies far below the least that package lmp passes on.
const (
	tableSpacing = 0.0125
	tableStart   = 1e-15
)

func newPairTable(cutoff float64) pairTable {
	rows := int(cutoff/tableSpacing) + 1
	return pairTable{cutoff, make([]float64, rows), make([]float64, rows)}
}

func (t pairTable) distance(row int) float64 {
	return t.cutoff * float64(row) / float64(len(t.forces)-1)
}

func tabulateEnergy(energy radial, cutoff float64) pairTable {
	t := newPairTable(cutoff)
	for i := range t.forces {
		t.energies[i], t.forces[i] = energy(t.distance(i)), -energy.slope(t.distance(i))
	}
	return t
}

// tabulateForce integrates, by Simpson's rule, a force that vanishes at 0 and at the cutoff.
func tabulateForce(force radial, cutoff float64) pairTable {
	t := newPairTable(cutoff)
	step := t.distance(1)
	for i := len(t.forces) - 2; i >= 0; i-- {
		if i > 0 {
			t.forces[i] = force(t.distance(i))
		}
		t.energies[i] = t.energies[i+1] + step/6*(t.forces[i]+4*force(t.distance(i)+step/2)+t.forces[i+1])
	}
	return t
}

// text returns the table in the format of pair_style table, as the section PAIR.
func (t pairTable) text() string {
	text := fmt.Appendf(nil, "PAIR\nN %d R %v %v\n\n", len(t.forces), tableStart, t.cutoff)
	for i, force := range t.forces {
		r := t.distance(i)
		if i == 0 {
			r, force = tableStart, t.forces[1]*tableStart/t.distance(1)
		}
		text = strconv.AppendInt(text, int64(i+1), 10)
		for _, number := range []float64{r, t.energies[i], force} {
			text = appendNumber(append(text, ' '), number)
		}
		text = append(text, '\n')
	}
	return string(text)
}

func appendNumber(text []byte, number float64) []byte {
	return strconv.AppendFloat(text, number, 'e', 11, 64)
}

// addTables gives every pair of types of m its table.
func addTables(m *lmp.Model, table func(i, j int) pairTable) {
	m.Files = map[string]string{}
	for i, a := range m.Elements {
		for j := i; j < len(m.Elements); j++ {
			name := fmt.Sprintf("%v-%v.table", a, m.Elements[j])
			m.Files[name] = table(i, j).text()
			m.Commands = append(m.Commands, fmt.Sprintf("pair_coeff %d %d %s PAIR", i+1, j+1, name))
		}
	}
}
