// Package potentials turns the name of an interatomic potential into commands and tables for LAMMPS.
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
)

const (
	carbon    crystal.Element = 6
	oxygen    crystal.Element = 8
	silicon   crystal.Element = 14
	germanium crystal.Element = 32
)

// Spec is a potential for one composition, made by Choose. It is plain data and refers to no file.
type Spec struct {
	// Name is "tersoff", "tsuneyuki", "bks", "general" or "user".
	Name     string            `json:"name"`
	Elements []crystal.Element `json:"elements"`
}

// General reports whether this is the general potential, which only keeps the chemistry sensible:
// its energies do not rank polymorphs.
func (s Spec) General() bool { return s.Name == nameGeneral }

// Exact returns the form that gives the energies to report.
func (s Spec) Exact() lmp.Model {
	switch s.Name {
	case nameTersoff:
		return tersoffModel(s.Elements)
	case nameTsuneyuki:
		return tsuneyuki.exact()
	case nameBKS:
		return bks.exact()
	}
	return lmp.Model{}
}

// Fast returns a cheaper form to search with. Its minima lie close to those of Exact, but its
// energies differ.
func (s Spec) Fast() lmp.Model {
	switch s.Name {
	case nameTsuneyuki:
		return tsuneyuki.fast()
	case nameBKS:
		return bks.fast()
	}
	return s.Exact()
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
	}
	return s.Name
}
