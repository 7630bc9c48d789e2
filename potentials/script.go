package potentials

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/text"
)

// script is a user's file of LAMMPS commands, with two of our own: elements and charges.
type script struct {
	Spec
	dir string
	// mapped are the elements that a pair_coeff line names for the types.
	mapped []crystal.Element
}

// scriptWord matches a quoted word, a comment or a plain word.
var scriptWord = regexp.MustCompile(`"[^"]*"|'[^']*'|#.*|[^\s#]+`)

func readScript(path string, f crystal.Formula) (Spec, error) {
	contents, err := text.ReadFile(path)
	if err != nil {
		return Spec{}, err
	}
	s := script{Spec: Spec{Name: nameUser, Source: filepath.Base(path)}, dir: filepath.Dir(path)}
	var words []string
	for i, line := range strings.Split(contents+"\n", "\n") {
		line, continued := strings.CutSuffix(strings.TrimSpace(line), "&")
		for _, word := range scriptWord.FindAllString(line, -1) {
			if word[0] != '#' {
				words = append(words, word)
			}
		}
		if continued || len(words) == 0 {
			continue
		}
		if err := s.add(words[0], words[1:]); err != nil {
			return Spec{}, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
		words = nil
	}
	if err := s.finish(f); err != nil {
		return Spec{}, fmt.Errorf("%s: %w", path, err)
	}
	return s.Spec, nil
}

func (s *script) add(command string, args []string) (err error) {
	switch command {
	case "elements":
		s.Elements, err = parseElements(args)
	case "charges":
		s.Charges, err = parseCharges(args)
	case "units":
		if !slices.Equal(args, []string{"metal"}) {
			err = fault.Input("units %s are not supported; convert the parameters to metal units (eV, Å)", strings.Join(args, " "))
		}
	case "mass", "atom_style": // these follow from the elements and charges
	case "set":
		err = fault.Input("a potential file cannot use set; give the charge of each type in a line like: charges 2.4 -1.2")
	default:
		if !slices.Contains(allowedCommands, command) {
			return fault.Input("%.40q does not belong in a potential file; use elements, charges, %s", command, strings.Join(allowedCommands, ", "))
		}
		err = s.addCommand(command, args)
	}
	return err
}

// addCommand stores a command and the files that it names.
func (s *script) addCommand(command string, args []string) (err error) {
	if strings.Contains(strings.Join(args, " "), "$") {
		return fault.Input("a potential file cannot use variables; write their values out")
	}
	for i, arg := range args {
		isStyle := command == "pair_style" && i == 0
		if file := strings.Trim(arg, `"'`); !isStyle && s.isFile(file) {
			if args[i], err = s.addFile(file, s.dir); err != nil {
				return err
			}
		}
	}
	if command == "pair_coeff" && len(args) > 2 && args[0] == "*" && args[1] == "*" && !slices.Contains(args, "NULL") {
		s.mapped = trailingElements(args)
	}
	s.Commands = append(s.Commands, command+" "+strings.Join(args, " "))
	return nil
}

// isFile reports whether a word names a file, or looks as if it should.
func (s *script) isFile(word string) bool {
	_, notNumber := strconv.ParseFloat(word, 64)
	_, notElement := crystal.ParseElement(word)
	if notNumber == nil || notElement == nil {
		return false
	}
	path, _ := findFile(word, s.dir)
	return path != "" || strings.Contains(word, ".")
}

func trailingElements(args []string) []crystal.Element {
	for i := range args {
		if elements, err := parseElements(args[i:]); err == nil {
			return elements
		}
	}
	return nil
}

func parseElements(args []string) (elements []crystal.Element, err error) {
	elements = make([]crystal.Element, len(args))
	for i, symbol := range args {
		if elements[i], err = crystal.ParseElement(symbol); err != nil {
			return nil, err
		}
	}
	return elements, nil
}

func parseCharges(args []string) (charges []float64, err error) {
	charges = make([]float64, len(args))
	for i, arg := range args {
		if charges[i], err = strconv.ParseFloat(arg, 64); err != nil || !(math.Abs(charges[i]) <= maxCharge) {
			return nil, fault.Input("%q is not a charge; give one number for each type, in units of e", arg)
		}
	}
	return charges, nil
}

// finish settles the order of the elements, and checks what can be checked without LAMMPS.
func (s *script) finish(f crystal.Formula) error {
	style, coefficients := s.command("pair_style"), s.command("pair_coeff")
	if style == "" || coefficients == "" {
		return fault.Input("no pair_style or no pair_coeff line; a potential file needs both")
	}
	switch {
	case s.Elements == nil && s.mapped != nil:
		s.Elements = s.mapped
	case s.Elements == nil && len(f) == 1:
		s.Elements = f.Elements()
	case s.Elements == nil:
		return fault.Input("the elements of the atom types are unknown; add a line like: elements %s", symbols(f.Elements()))
	case len(s.mapped) == len(s.Elements) && !slices.Equal(s.mapped, s.Elements):
		return fault.Input("elements has %s but pair_coeff has %s; give them in one order", symbols(s.Elements), symbols(s.mapped))
	}
	for _, t := range f {
		i := slices.Index(s.Elements, t.Element)
		if i < 0 {
			return fault.Input("the potential has no %v, only %s; choose another potential", t.Element, symbols(s.Elements))
		}
		if slices.Contains(s.Elements[i+1:], t.Element) {
			return fault.Input("%v has two atom types; give each element one", t.Element)
		}
	}
	if s.Charges == nil && (strings.Contains(style, "coul") || s.command("kspace_style") != "") {
		return fault.Input("the potential needs charges; add a line like: charges 2.4 -1.2")
	}
	return cmp.Or(s.checkCharges(f), s.checkUser())
}

// command returns the first command with this name, or "".
func (s *script) command(name string) string {
	for _, command := range s.Commands {
		if strings.HasPrefix(command, name+" ") {
			return command
		}
	}
	return ""
}

func (s *script) checkCharges(f crystal.Formula) error {
	if s.Charges == nil {
		return nil
	}
	if len(s.Charges) != len(s.Elements) {
		return fault.Input("%d charges for the elements %s; give one for each", len(s.Charges), symbols(s.Elements))
	}
	total := 0.0
	for _, t := range f {
		total += float64(t.Count) * s.Charges[slices.Index(s.Elements, t.Element)]
	}
	if math.Abs(total) > chargeTolerance*float64(f.Len()) {
		return fault.Input("the charges give %v a net charge of %+.3g; check their order and the formula", f, total)
	}
	return nil
}
