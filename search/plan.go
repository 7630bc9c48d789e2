package search

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/contents"
	"github.com/comlmp/comlmp/search/internal/trial"
	"github.com/comlmp/comlmp/search/internal/wyckoff"
)

// This file plans a search with symmetry.

// The values of Job.SpaceGroup that name no group.
const anyGroup, noGroup = "auto", "none"

const hydrogenElement, oxygen, fluorine crystal.Element = 1, 8, 9

// mostSymmetricAtoms bounds the cell of a search with symmetry.
const mostSymmetricAtoms = 5000

// usesSymmetry reports whether the job is searched in space groups. By default a scan's intensities
// are, unless the job asks for something that only a search of all atoms gives.
func (j Job) usesSymmetry(external bool) (bool, error) {
	var obstacle string
	switch {
	case j.Start != nil:
		obstacle = "--start"
	case j.Supercell != [3]int{1, 1, 1}:
		obstacle = "--supercell"
	case j.Method == trial.MethodPaper || j.Method == trial.MethodRelax || j.PaperSchedule:
		obstacle = "the paper's methods"
	case external:
		obstacle = "an external energy"
	case j.composition().Amount(hydrogenElement) == j.composition().Total():
		obstacle = "hydrogen alone"
	}
	switch needed := j.hasNeutrons() && !j.PositionsOnly; {
	case needed && (obstacle != "" || j.SpaceGroup == noGroup):
		return false, fault.Input("neutron intensities are searched with symmetry, which does not go with %s; "+
			"give --space-group P1 for no symmetry, or --positions-only", cmp.Or(obstacle, "--space-group none"))
	case needed:
		return true, nil
	case j.SpaceGroup == noGroup:
		return false, nil
	case j.SpaceGroup == "":
		return obstacle == "" && (j.Composition != nil || j.Scan != nil && !j.PositionsOnly && !j.namesPotential()), nil
	case j.SpaceGroup != anyGroup && obstacle != "":
		return false, fault.Input("--space-group %s does not go with %s, where every atom is independent; leave out one of them", j.SpaceGroup, obstacle)
	}
	return obstacle == "", nil
}

func (j Job) namesPotential() bool {
	return !slices.Contains([]string{"", "auto", "general"}, strings.ToLower(j.Potential))
}

// plan lists the contents of each cell, for which there is a job with its numbers of formula units.
func (j Job) plan(inCells []Job, zs [][]int) (*wyckoff.Plan, error) {
	p, composition := &wyckoff.Plan{}, j.composition()
	if j.SpaceGroup != "" && j.SpaceGroup != anyGroup {
		group, err := symmetry.Lookup(j.SpaceGroup)
		if err != nil {
			return nil, fault.Input("--space-group %.40q is unknown; give auto, none, a symbol such as P21/c or a number from 1 to 230", j.SpaceGroup)
		}
		p.Group = group.Number
	}
	if _, whole := composition.Whole(); whole && j.OxidationStates != "" {
		if _, err := potentials.Choose("general", j.Formula, potentials.Options{OxidationStates: j.OxidationStates}); err != nil {
			return nil, err
		}
	}
	states, err := potentials.LikelyStates(composition, j.OxidationStates)
	if err != nil {
		return nil, err
	}
	compound := contents.NewCompound(composition, states, j.hasNeutrons()).Sharing(j.Brackets)
	for i, inCell := range inCells {
		for _, z := range zs[i] {
			guesses, err := inCell.guesses(compound, z, i)
			if err != nil {
				return nil, err
			}
			p.Contents = append(p.Contents, guesses...)
		}
	}
	if p.Contents == nil {
		return nil, fault.Input("%v gives no whole atom in this cell; give the formula of one or more sites, as in Mg1.8Fe0.2SiO4", composition)
	}
	least := slices.MinFunc(p.Contents, func(a, b contents.Contents) int { return cmp.Compare(a.Surprise, b.Surprise) }).Surprise
	for i, c := range p.Contents {
		p.Contents[i].Surprise = math.Round(100*(c.Surprise-least)) / 100
	}
	p.Contents = slices.DeleteFunc(p.Contents, func(c contents.Contents) bool { return c.Surprise > mostSurprise })
	return p, nil
}

// guesses lists the ways in which z formula units may fill the job's cell, which has this index.
func (j Job) guesses(compound contents.Compound, z, cell int) (list []contents.Contents, err error) {
	for _, guess := range compound.Guesses(z, j.Z != AutoZ) {
		if atoms := guess.Formula().Len(); atoms > mostSymmetricAtoms {
			return nil, fault.Input("the cell would have %d atoms, and the limit with symmetry is %d; check the cell, or add --space-group none", atoms, mostSymmetricAtoms)
		}
		if guess.Cell = cell; j.Z == AutoZ {
			guess.Surprise += j.densitySurprise(z)
		}
		list = append(list, guess)
		// Without oxygen or fluorine, the bonds may be covalent or metallic though the states balance.
		if c := j.composition(); guess.Ionic() && j.OxidationStates == "" && c.Amount(oxygen)+c.Amount(fluorine) == 0 {
			list = append(list, guess.Covalent())
		}
	}
	return list, nil
}

// mostSurprise is the logarithm of the odds beyond which contents are not tried.
const mostSurprise = 8

// planSymmetry sets the problem's plan, contents and potential.
func (m *manifest) planSymmetry(inCells []Job, zs [][]int) (err error) {
	j, p := m.Job, &m.Problem
	if p.Plan, err = j.plan(inCells, zs); err != nil {
		return err
	}
	var species []potentials.Species
	for _, c := range p.Plan.Contents {
		p.Contents, species = append(p.Contents, c.Formula()), append(species, c.Species...)
	}
	p.Potential = potentials.General(species)
	if j.namesPotential() {
		m.Warnings = append(m.Warnings, fmt.Sprintf("with symmetry, restraints guide the search, and the potential %s only gives the energies", j.Potential))
		var all crystal.Formula
		for i, e := range p.Potential.Elements {
			all = append(all, crystal.Term{Element: e, Count: p.Potential.Counts[i]})
		}
		p.Potential, err = j.potential(all, false)
	} else if j.Composition == nil {
		if own, err := j.potential(j.Formula, false); err == nil && !own.General() {
			p.Potential = own
		}
	}
	return err
}

// checkGroup refuses a given space group that cannot be, before the run begins.
func (m *manifest) checkGroup() error {
	p := m.Problem
	if p.Plan == nil || p.Plan.Group == 0 {
		return nil
	}
	searcher, err := wyckoff.New(*p.Plan, p.AllCells())
	if err != nil {
		return err
	}
	switch {
	case !searcher.SuitsCell():
		return fault.Input("the cell %.5g has not the shape that space group %s needs, on any axes; check both", p.Cell.Parameters(), m.Job.SpaceGroup)
	case !searcher.CanHold():
		return fault.Input("%v does not fit the Wyckoff positions of space group %s; check the group, the formula and --z", p.Contents[0], m.Job.SpaceGroup)
	}
	return nil
}

func (m *manifest) describePlan() string {
	p, groups := m.Problem, "in the likely space groups"
	if p.Plan.Group != 0 {
		groups = "in space group " + m.Job.SpaceGroup
	}
	if len(p.Cells) > 1 {
		return fmt.Sprintf("%v in %d cells, %s", m.Job.composition(), len(p.Cells), groups)
	}
	if first, last := p.Contents[0].String(), p.Contents[len(p.Contents)-1].String(); first != last {
		return fmt.Sprintf("%s to %s %s", first, last, groups)
	}
	return fmt.Sprintf("%v %s", p.Contents[0], groups)
}

func (m *manifest) describePotential() string {
	p := m.Problem
	switch {
	case p.Plan == nil:
		return p.Potential.Describe()
	case p.Plan.Contents[0].Ionic():
		return "bond-valence restraints; energies: " + p.Potential.Describe()
	}
	return "distance restraints; energies: " + p.Potential.Describe()
}
