package potentials

import (
	"os"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
)

// Options adjust Choose. The zero value suits most uses.
type Options struct {
	// OxidationStates, as in "Fe=3,O=-2", replace the general potential's guess for the elements
	// named. "none" asks for soft spheres.
	OxidationStates string
}

// Choose returns a potential for a composition and its multiples, without starting LAMMPS.
//
// The name is "tersoff", "tsuneyuki", "bks", "general", "kim:" and the name of an OpenKIM model, or
// the path of a file. "auto" or "" picks Tersoff for Si, C and Ge, Tsuneyuki for SiO₂, and otherwise
// the general potential.
func Choose(nameOrFile string, f crystal.Formula, options Options) (Spec, error) {
	if len(f) == 0 || slices.ContainsFunc(f, isImpossible) {
		return Spec{}, fault.Input("formula %q has no potential; give at least one atom of each element, from H to Cf", f)
	}
	f, _ = f.Reduced()
	name := strings.ToLower(nameOrFile)
	if name == "" || name == "auto" {
		name = automaticName(f, options)
	}
	if name != nameGeneral && options.OxidationStates != "" {
		return Spec{}, fault.Input("potential %q takes no oxidation states; leave them out, or use the potential general", nameOrFile)
	}
	switch name {
	case nameGeneral:
		return chooseGeneral(f, options)
	case nameTersoff:
		if !suitsTersoff(f) {
			return Spec{}, fault.Input("potential tersoff has only Si, C and Ge, not all of %v; use --potential auto", f)
		}
	case nameTsuneyuki, nameBKS:
		if !isSilica(f) {
			return Spec{}, fault.Input("potential %s is for SiO2, not %v; use --potential auto", name, f)
		}
	default:
		return chooseUser(nameOrFile, f)
	}
	return Spec{Name: name, Elements: f.Elements()}, nil
}

func isImpossible(t crystal.Term) bool {
	return t.Count < 1 || !isTabulated(t.Element)
}

func automaticName(f crystal.Formula, options Options) string {
	switch {
	case options.OxidationStates != "":
		return nameGeneral
	case suitsTersoff(f):
		return nameTersoff
	case isSilica(f):
		return nameTsuneyuki
	}
	return nameGeneral
}

func suitsTersoff(f crystal.Formula) bool {
	return !slices.ContainsFunc(f, func(t crystal.Term) bool { return tersoffElements[t.Element] == tersoffElement{} })
}

func isSilica(unit crystal.Formula) bool {
	return len(unit) == 2 && slices.Contains(unit, crystal.Term{Element: silicon, Count: 1}) &&
		slices.Contains(unit, crystal.Term{Element: oxygen, Count: 2})
}

func chooseGeneral(f crystal.Formula, options Options) (Spec, error) {
	states, err := oxidationStates(f, options.OxidationStates)
	if err != nil {
		return Spec{}, err
	}
	spec := Spec{Name: nameGeneral, Elements: f.Elements(), OxidationStates: states}
	for _, t := range f {
		spec.Counts = append(spec.Counts, t.Count)
	}
	return spec, nil
}

func chooseUser(name string, f crystal.Formula) (Spec, error) {
	if model, ok := strings.CutPrefix(name, kimPrefix); ok {
		return kimSpec(model, f)
	}
	if style, ok := styleOfParameterFile(name); ok {
		return parameterFileSpec(name, style, f)
	}
	if _, err := os.Stat(name); err != nil {
		return Spec{}, fault.Input("potential %q is neither built in nor a file; "+
			"use auto, tersoff, tsuneyuki, bks, general, kim:MODEL or a file of LAMMPS commands", name)
	}
	return readScript(name, f)
}
