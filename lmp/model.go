package lmp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
)

// Model is an interatomic potential in LAMMPS's own terms, in metal units.
type Model struct {
	// Elements gives the atom types 1, 2, … in order. A structure need not have them all.
	Elements []crystal.Element
	// Charges has the charge of each type, or is nil if the commands need none.
	Charges []float64
	// Commands define the interactions: pair_style, pair_coeff, kspace_style and the like.
	Commands []string
	// Files holds the contents of parameter files, by the word that stands for each in Commands.
	Files map[string]string
	// Guard makes overlapping atoms repel, for a potential that collapses or fails at short range.
	// It changes nothing where atoms keep their distance.
	Guard bool
}

// types returns the atom type of each element.
func (m Model) types(elements []crystal.Element) ([]int32, error) {
	if m.Charges != nil && len(m.Charges) != len(m.Elements) {
		return nil, fmt.Errorf("the model has %d charges for %d elements", len(m.Charges), len(m.Elements))
	}
	types := make([]int32, len(elements))
	for i, e := range elements {
		if types[i] = int32(slices.Index(m.Elements, e) + 1); types[i] == 0 {
			return nil, fault.Input("the potential has no %v, only %v; choose another potential", e, m.Elements)
		}
	}
	return types, nil
}

func (m Model) atomStyle() string {
	if m.Charges != nil {
		return "charge"
	}
	return "atomic"
}

// typeCommands set the mass and charge of each type.
func (m Model) typeCommands() (commands []string) {
	for i, e := range m.Elements {
		commands = append(commands, fmt.Sprintf("mass %d %v", i+1, e.Mass()))
		if m.Charges != nil {
			commands = append(commands, fmt.Sprintf("set type %d charge %v", i+1, m.Charges[i]))
		}
	}
	return commands
}

// commandsWith returns Commands with each file's name replaced by its path.
func (m Model) commandsWith(paths map[string]string) []string {
	commands := make([]string, len(m.Commands))
	for i, command := range m.Commands {
		words := strings.Fields(command)
		for j, word := range words {
			if path, ok := paths[word]; ok {
				words[j] = `"` + path + `"`
			}
		}
		commands[i] = strings.Join(words, " ")
	}
	return commands
}
