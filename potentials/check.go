package potentials

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
)

// allowedCommands are all that LAMMPS gets from a user's potential. Others, such as shell, could do anything.
var allowedCommands = []string{"pair_style", "pair_coeff", "pair_modify", "kspace_style", "kspace_modify", "dielectric"}

// maxCharge, in units of e, bounds charges and oxidation states.
const maxCharge = 100

// Check refuses a Spec that Choose would not have made for these elements. Call it on one that was
// stored: its commands then pass the same checks as those of a user's file.
func (s Spec) Check(elements []crystal.Element) error {
	for _, e := range elements {
		if !slices.Contains(s.Elements, e) {
			return fault.Input("the potential has no %v", e)
		}
	}
	if slices.ContainsFunc(slices.Concat(s.Charges, s.OxidationStates), func(q float64) bool { return !(math.Abs(q) <= maxCharge) }) {
		return fault.Input("the potential has a charge beyond %d e", maxCharge)
	}
	if s.FromUser() {
		return s.checkUser()
	}
	if len(s.Commands)+len(s.Files)+len(s.Charges) > 0 {
		return fault.Input("the potential %.40q has LAMMPS commands, files or charges, as only a user's may", s.Name)
	}
	if !s.suitsElements() {
		return fault.Input("the potential %.40q is unknown, or its parameters do not suit its elements", s.Name)
	}
	return nil
}

func (s Spec) suitsElements() bool {
	var f crystal.Formula
	for _, e := range s.Elements {
		f = append(f, crystal.Term{Element: e, Count: 1})
	}
	n := len(f)
	if n == 0 || slices.ContainsFunc(f, isImpossible) || len(slices.Compact(slices.Sorted(slices.Values(s.Elements)))) < n {
		return false
	}
	switch s.Name {
	case nameTersoff:
		return suitsTersoff(f)
	case nameTsuneyuki, nameBKS:
		return n == 2 && slices.Contains(s.Elements, silicon) && slices.Contains(s.Elements, oxygen)
	case nameGeneral:
		return len(s.Counts) == n && slices.Min(s.Counts) > 0 && (s.OxidationStates == nil || len(s.OxidationStates) == n)
	}
	return false
}

func (s Spec) checkUser() error {
	if len(s.Commands) == 0 || s.Charges != nil && len(s.Charges) != len(s.Elements) {
		return fault.Input("the potential lacks its commands, or a charge for each element")
	}
	for _, name := range slices.Sorted(maps.Keys(s.Files)) {
		if strings.Trim(name, ".") == "" || unsafeInName.MatchString(name) {
			return fault.Input("the potential has a file with the impossible name %.60q", name)
		}
	}
	for _, command := range s.Commands {
		if err := s.checkCommand(command); err != nil {
			return fault.Input("the potential's command %.60q %w", command, err)
		}
	}
	return nil
}

func (s Spec) checkCommand(command string) error {
	name, arguments, _ := strings.Cut(command, " ")
	if !slices.Contains(allowedCommands, name) {
		return fmt.Errorf("is none of %s", strings.Join(allowedCommands, ", "))
	}
	if strings.ContainsFunc(arguments, func(c rune) bool { return c == '$' || unicode.IsControl(c) && c != '\t' }) {
		return errors.New("has a variable or a line break")
	}
	for _, word := range strings.Fields(arguments) {
		word = strings.Trim(word, `"'`)
		_, stored := s.Files[word]
		if _, notNumber := strconv.ParseFloat(word, 64); !stored && notNumber != nil && (strings.Contains(word, ".") || strings.HasPrefix(word, "/")) {
			return errors.New("names a file that is not stored with it")
		}
	}
	return nil
}
