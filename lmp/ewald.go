package lmp

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// ewaldCommands return the range of the Ewald sum for a triclinic box. With a range of its own
// choice, LAMMPS may sum further along c* than it has calculated phases, and so read stale memory.
// There are none for a model that leaves the split to LAMMPS, since the range depends on it.
func (m Model) ewaldCommands(b *box, types []int32) []string {
	accuracy, split := m.number("kspace_style", "ewald"), m.number("kspace_modify", "gewald")
	if !b.triclinic() || m.Charges == nil || accuracy <= 0 || split <= 0 || m.number("kspace_modify", "kmax/ewald") > 0 {
		return nil
	}
	squares := 0.0
	for _, t := range types {
		squares += m.Charges[t-1] * m.Charges[t-1]
	}
	// This is the relative error of a force: Kolafa and Perram, Mol. Simul. 9, 351 (1992).
	forceError := func(index, edge float64) float64 {
		x := math.Pi * index / (split * edge)
		return 2 * squares * split / edge / math.Sqrt(math.Pi*index*float64(len(types))) * math.Exp(-x*x)
	}
	limits, radius := [3]float64{1, 1, 1}, 0.0
	for i, edge := range b.edges {
		for forceError(limits[i], edge.Norm()) > accuracy {
			limits[i]++
		}
		radius = max(radius, limits[i]/b.edges[i][i])
	}
	// LAMMPS takes every multiple of c* within this radius, widened by 5e-6.
	limits[2] = math.Floor(radius * b.edges[2][2] * (1 + 1e-5))
	return []string{fmt.Sprintf("kspace_modify kmax/ewald %.0f %.0f %.0f", limits[0], limits[1], limits[2])}
}

// number returns the value that last follows a keyword in a command, or 0.
func (m Model) number(command, keyword string) (value float64) {
	for _, line := range m.Commands {
		words := strings.Fields(line)
		if i := slices.Index(words, keyword); i > 0 && i+1 < len(words) && words[0] == command {
			value, _ = strconv.ParseFloat(words[i+1], 64)
		}
	}
	return value
}
