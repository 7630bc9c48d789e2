package potentials

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/lmp"
)

// Restraints hold what all crystals obey, and no more: atoms keep their distance, and the valences
// of an ion's bonds sum to its oxidation state. A real structure strains them little, whatever its
// coordination, so they do not move it away from the data. The strain of one atom is
//
//	e = F(Σ s(r)) + Σ φ(r),
//
// summed over its neighbours, where s is the bond valence. That is the form of LAMMPS's pair style
// eam/fs. Strain is a pure number: about 0.5 in a real oxide, and 1 more is what melts it.
type Restraints struct {
	// Model is for an [lmp.EnvironmentEvaluator], with a kind for each species.
	Model lmp.Model
	// For each pair of species, Reach is where their restraint ends and Closest is where they clash, in Å.
	Reach, Closest [][]float64
}

// pairRestraint is what an atom feels of one neighbour.
type pairRestraint struct {
	valence, repulsion radial
	reach, closest     float64
}

// restraintRule gives the terms for species by their index.
type restraintRule interface {
	pair(centre, neighbour int) pairRestraint
	// sum is F, as a function of the sum of valences.
	sum(centre int) func(float64) float64
}

// The tables have rows this far apart, in Å and in valence units.
const (
	distanceStep, valenceStep = 0.05, 0.05
	mostValence               = 16
)

// NewRestraints returns those of an ionic compound if the species have oxidation states, and
// otherwise those of a covalent or metallic one.
func NewRestraints(species []Species) Restraints {
	var rule restraintRule = covalentRestraints(species)
	if species[0].State() != 0 {
		rule = newIonicRestraints(species)
	}
	return tabulated(species, rule)
}

func tabulated(species []Species, rule restraintRule) Restraints {
	n := len(species)
	r := Restraints{Reach: make([][]float64, n), Closest: make([][]float64, n)}
	pairs, cutoff := make([][]pairRestraint, n), 0.0
	for i := range species {
		for j := range species {
			p := rule.pair(i, j)
			pairs[i], r.Reach[i], r.Closest[i] = append(pairs[i], p), append(r.Reach[i], p.reach), append(r.Closest[i], p.closest)
			cutoff = max(cutoff, p.reach)
		}
	}
	names := make([]string, 2*n)
	for i := range names {
		names[i], r.Model.Elements = "kind"+strconv.Itoa(i), append(r.Model.Elements, species[i%n].Element())
	}
	const file = "restraints.eam.fs"
	r.Model.Commands = []string{"pair_style eam/fs", "pair_coeff * * " + file + " " + strings.Join(names, " ")}
	r.Model.Files = map[string]string{file: finnisSinclair(names, rule, pairs, cutoff)}
	return r
}

// finnisSinclair writes the tables of eam/fs. The first half of the names are centres.
func finnisSinclair(names []string, rule restraintRule, pairs [][]pairRestraint, cutoff float64) string {
	n, rows, sumRows := len(pairs), int(cutoff/distanceStep)+3, int(mostValence/valenceStep)
	text := fmt.Appendf(nil, "#\n#\n#\n%d %s\n%d %v %d %v %v\n", 2*n, strings.Join(names, " "), sumRows, valenceStep, rows, distanceStep, cutoff)
	table := func(f func(float64) float64, rows int, step float64) {
		for row := range rows {
			v := 0.0
			if f != nil {
				v = f(float64(row) * step)
			}
			text = append(strconv.AppendFloat(text, v, 'g', 7, 64), " \n"[min((row+1)%20, rows-1-row, 1)^1])
		}
	}
	for from := range 2 * n {
		text = append(text, "1 1 1 none\n"...)
		var sum func(float64) float64
		if from < n {
			sum = rule.sum(from)
		}
		table(sum, sumRows, valenceStep)
		for to := range 2 * n {
			var valence radial
			if from >= n && to < n {
				valence = pairs[to][from-n].valence
			}
			table(valence, rows, distanceStep)
		}
	}
	for i := range 2 * n {
		for j := range i + 1 {
			var scaled radial
			if i >= n && j < n { // each of two atoms takes half
				scaled = func(r float64) float64 { return r * pairs[j][i-n].repulsion(r) / 2 }
			}
			table(scaled, rows, distanceStep)
		}
	}
	return string(text)
}

// softSquare is 0 below zero, x² above, and straightens out beyond width, so that one gross fault does
// not outweigh all else.
func softSquare(x, width float64) float64 {
	if x <= 0 {
		return 0
	}
	return 2 * width * width * (math.Sqrt(1+x*x/(width*width)) - 1)
}

// wall repels inside a distance.
func wall(distance, stiffness float64) radial {
	return func(r float64) float64 { return stiffness * softSquare(distance-r, 0.5) }
}

func (v radial) plus(w radial) radial { return func(r float64) float64 { return v(r) + w(r) } }

// bondValence is exp((R₀ − r)/b). It goes on straight inside shortest, and fades out towards reach.
func bondValence(unitLength, shortest, reach float64) radial {
	const fade = 0.45 // Å
	return func(r float64) float64 {
		x := min(max((reach-r)/fade, 0), 1)
		return math.Exp((unitLength-max(r, shortest))/valenceWidth) * (1 + max(shortest-r, 0)/valenceWidth) * x * x * (3 - 2*x)
	}
}
