package potentials

import (
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
)

// Options adjust Choose. The zero value suits most uses.
type Options struct {
	// OxidationStates, as in "Fe=3,O=-2", replace the general potential's guess.
	OxidationStates string
}

// Choose returns a potential for a composition, without starting LAMMPS. The name is "auto" or
// empty, "tersoff", "tsuneyuki" or "bks".
func Choose(nameOrFile string, f crystal.Formula, _ Options) (Spec, error) {
	name := strings.ToLower(nameOrFile)
	if name == "" || name == "auto" {
		name = nameTsuneyuki
		if suitsTersoff(f) {
			name = nameTersoff
		}
	}
	switch name {
	case nameTersoff:
		if !suitsTersoff(f) {
			return Spec{}, fault.Input("potential tersoff has only Si, C and Ge, not all of %v; use --potential auto", f)
		}
	case nameTsuneyuki, nameBKS:
		if !isSilica(f) {
			return Spec{}, fault.Input("potential %s is for SiO2, not %v; use --potential auto", name, f)
		}
	default:
		return Spec{}, fault.Input("unknown potential %q; use auto, tersoff, tsuneyuki or bks", nameOrFile)
	}
	return Spec{Name: name, Elements: f.Elements()}, nil
}

func suitsTersoff(f crystal.Formula) bool {
	return !slices.ContainsFunc(f, func(t crystal.Term) bool { return tersoffElements[t.Element] == tersoffElement{} })
}

func isSilica(f crystal.Formula) bool {
	unit, _ := f.Reduced()
	return len(unit) == 2 && slices.Contains(unit, crystal.Term{Element: silicon, Count: 1}) &&
		slices.Contains(unit, crystal.Term{Element: oxygen, Count: 2})
}
