package potentials

import (
	"fmt"
	"math"
	"strconv"

	"github.com/comlmp/comlmp/lmp"
)

// radial is a pair energy in eV as a function of distance in Å.
type radial func(r float64) float64

// slope returns dV/dr.
func (v radial) slope(r float64) float64 {
	const h = 1e-5
	return (v(r+h) - v(r-h)) / (2 * h)
}

// tipRadius is where a straight core gives way to a parabola. LAMMPS tabulates force over
// distance, which a cone's tip would make infinite.
const tipRadius = 0.5

// withStraightCore continues v as a straight line inside core.
func (v radial) withStraightCore(core float64) radial {
	energy, slope, tip := v(core), v.slope(core), min(tipRadius, core)
	return func(r float64) float64 {
		switch {
		case r >= core:
			return v(r)
		case r < tip:
			r = (r*r/tip + tip) / 2
		}
		return energy + slope*(r-core)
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

// pairTable is the interaction of two atom types.
type pairTable struct {
	energy radial
	cutoff float64
}

// The rows of a table file are about tableSpacing apart, and LAMMPS lays a spline through them. It
// stops at any distance below the first row, so that lies far below the least that lmp passes on.
const (
	tableSpacing = 0.01
	tableStart   = 1e-15
)

// text returns the table in the format of pair_style table, as the section PAIR.
func (t pairTable) text() string {
	rows := int(t.cutoff/tableSpacing) + 1
	text := fmt.Appendf(nil, "PAIR\nN %d R %v %v\n\n", rows, tableStart, t.cutoff)
	for i := range rows {
		r := t.cutoff * float64(i) / float64(rows-1)
		force := -t.energy.slope(r)
		if i == 0 {
			r, force = tableStart, -t.energy.slope(tableSpacing)*tableStart/tableSpacing
		}
		text = strconv.AppendInt(text, int64(i+1), 10)
		for _, number := range []float64{r, t.energy(r), force} {
			text = strconv.AppendFloat(append(text, ' '), number, 'e', 11, 64)
		}
		text = append(text, '\n')
	}
	return string(text)
}

// addTables gives every pair of types of m its table. The prefix names the style in a hybrid.
func addTables(m *lmp.Model, prefix string, table func(i, j int) pairTable) {
	if m.Files == nil {
		m.Files = map[string]string{}
	}
	for i, a := range m.Elements {
		for j := i; j < len(m.Elements); j++ {
			name := fmt.Sprintf("%v-%v.table", a, m.Elements[j])
			m.Files[name] = table(i, j).text()
			m.Commands = append(m.Commands, fmt.Sprintf("pair_coeff %d %d %s%s PAIR", i+1, j+1, prefix, name))
		}
	}
}
