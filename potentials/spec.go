// Package potentials turns the name of an interatomic potential into commands and tables for LAMMPS.
//
// Built in are Tersoff's potential for Si, C and Ge, the Tsuneyuki and BKS potentials for silica,
// and a general potential for any composition. A user's own LAMMPS potential is read from a file.
// All stay finite where atoms overlap, as they do in a random start.
package potentials

import (
	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/lmp"
)

// The values of Spec.Name.
const (
	nameTersoff   = "tersoff"
	nameTsuneyuki = "tsuneyuki"
	nameBKS       = "bks"
	nameGeneral   = "general"
	nameUser      = "user"
)

var silicaPotentials = map[string]silicaPotential{nameTsuneyuki: tsuneyuki, nameBKS: bks}

// Spec is a potential for one composition, made by Choose. It is plain data and refers to no file.
type Spec struct {
	// Name is "tersoff", "tsuneyuki", "bks", "general" or "user".
	Name     string            `json:"name"`
	Elements []crystal.Element `json:"elements"`

	// The general potential has the proportions of Elements and, if it is ionic, their states.
	Counts          []int     `json:"counts,omitempty"`
	OxidationStates []float64 `json:"oxidation_states,omitempty"`

	// A user's potential has the fields of its lmp.Model, and Source says where they came from.
	Source   string            `json:"source,omitempty"`
	Commands []string          `json:"commands,omitempty"`
	Charges  []float64         `json:"charges,omitempty"`
	Files    map[string][]byte `json:"files,omitempty"`
}

// General reports whether this is the general potential, which only keeps the chemistry sensible:
// its energies do not rank polymorphs.
func (s Spec) General() bool { return s.Name == nameGeneral }

// FromUser reports whether this is a potential of the user's, whose commands LAMMPS may refuse.
func (s Spec) FromUser() bool { return s.Name == nameUser }

// Exact returns the form that gives the energies to report.
func (s Spec) Exact() lmp.Model {
	switch s.Name {
	case nameTersoff:
		return tersoffModel(s.Elements)
	case nameTsuneyuki, nameBKS:
		return silicaPotentials[s.Name].exact()
	case nameGeneral:
		return s.general()
	}
	if !s.FromUser() {
		return lmp.Model{Elements: s.Elements}
	}
	m := lmp.Model{Elements: s.Elements, Charges: s.Charges, Commands: s.Commands, Files: map[string]string{}, Guard: true}
	for name, contents := range s.Files {
		m.Files[name] = string(contents)
	}
	return m
}

// Fast returns the form to search with. Its minima lie close to those of Exact, but its energies
// may differ.
func (s Spec) Fast() lmp.Model {
	if p, ok := silicaPotentials[s.Name]; ok {
		return p.fast()
	}
	if s.Name == nameTersoff && len(s.Elements) == 1 {
		return tabulatedTersoff(s.Elements[0])
	}
	return s.Exact()
}

// Plain returns the form to check Exact against: LAMMPS's own analytic styles where it has them,
// and no protection from overlapping atoms.
func (s Spec) Plain() lmp.Model {
	if p, ok := silicaPotentials[s.Name]; ok {
		return p.plain()
	}
	m := s.Exact()
	m.Guard = false
	return m
}

// Describe returns one line that tells the user what the potential is.
func (s Spec) Describe() string {
	switch s.Name {
	case nameTersoff:
		return "Tersoff (1989)"
	case nameTsuneyuki:
		return "Tsuneyuki (1988) for silica"
	case nameBKS:
		return "BKS (1990) for silica"
	case nameUser:
		return "user's potential " + s.Source
	case nameGeneral:
		if s.OxidationStates == nil {
			return "general potential with soft spheres"
		}
		return "general potential with ions " + formatStates(s.Elements, s.OxidationStates)
	}
	return s.Name
}
