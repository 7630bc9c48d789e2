package crystal

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/internal/fault"
)

// A typed length outside these bounds, in Å, is in another unit.
const (
	minTypedLength = 1
	maxTypedLength = 1000
)

var (
	cellUncertainty = regexp.MustCompile(`(\d)\(\d+\)`)
	cellEquals      = regexp.MustCompile(`\s*=\s*`)
	cellDecoration  = strings.NewReplacer("å", " ", "°", " ", "º", " ", ";", " ", "，", " ",
		"(", " ", ")", " ", "[", " ", "]", " ", `"`, " ", "'", " ", "\ufeff", " ",
		"α", "alpha", "β", "beta", "γ", "gamma")
	cellNames = []string{"a", "b", "c", "alpha", "beta", "gamma"}
)

var (
	// cellUnits are in Å.
	cellUnits = map[string]float64{"nm": 10, "pm": 0.01}
	cellUnit  = regexp.MustCompile(`([\d.]) *(nm|pm|angstroms?|ang|degrees?|deg|a)($|[\s,:])`)
	cellTimes = regexp.MustCompile(`([\d.]) *[x×] *([\d.]+) *[x×]`)
	cellWord  = regexp.MustCompile(`[a-z]{3,}:?`)
)

// ParseCell reads a, b, c, α, β and γ, separated by commas, spaces or semicolons. It accepts the
// units Å, nm, pm and °, uncertainties as in 4.913(2), names as in "a=b=4.913 c=5.405 γ=120", and
// decimal commas where commas do not also separate.
//
// One length is a cube, and three have right angles. With the name of a crystal system, only its
// free parameters are needed: "4.913 5.405 hex".
func ParseCell(text string) (Cell, error) {
	p, err := cellParameters(text)
	if err != nil {
		return Cell{}, fault.Input("cell %q: %w; give a,b,c,alpha,beta,gamma in Å and degrees, as in 4.913,4.913,5.405,90,90,120", text, err)
	}
	return NewCell(p[0], p[1], p[2], p[3], p[4], p[5])
}

func cellParameters(text string) (p [6]float64, err error) {
	text = cellUncertainty.ReplaceAllString(strings.ToLower(text), "$1")
	text = cellEquals.ReplaceAllString(cellDecoration.Replace(text), "=")
	text, scale, err := cutCellUnit(text)
	if err != nil {
		return p, err
	}
	text = cellTimes.ReplaceAllString(text, "$1 $2 ")
	text, system := cutCrystalSystem(text)
	fields := cellFields(text, system)
	given, err := cellValues(fields, system.order(len(fields)))
	if err == nil {
		p, err = system.complete(given)
	}
	if err != nil {
		return p, err
	}
	for i := range 3 {
		p[i] *= scale
	}
	return p, checkCellUnits(p)
}

// cutCellUnit removes the units, and returns that of the lengths in Å.
func cutCellUnit(text string) (rest string, scale float64, err error) {
	for _, match := range cellUnit.FindAllStringSubmatch(text, -1) {
		if strings.HasPrefix(match[2], "deg") {
			continue
		}
		unit := cmp.Or(cellUnits[match[2]], 1)
		if scale != 0 && unit != scale {
			return "", 0, errors.New("the lengths have different units")
		}
		scale = unit
	}
	return cellUnit.ReplaceAllString(text, "$1$3"), cmp.Or(scale, 1), nil
}

func cellFields(text string, system crystalSystem) []string {
	fields := strings.Fields(strings.ReplaceAll(text+" ", ", ", " "))
	decimalCommas := !strings.Contains(text, ".") && (len(fields) > 1 || len(system.free) == 1) &&
		!slices.ContainsFunc(fields, func(field string) bool { return strings.Count(field, ",") > 1 })
	if len(fields) != len(cellNames) && !decimalCommas {
		return strings.Fields(strings.ReplaceAll(text, ",", " "))
	}
	for i, field := range fields {
		fields[i] = strings.Replace(field, ",", ".", 1)
	}
	return fields
}

// cellValues returns the parameters by their place among the six. Those without a name come in order.
func cellValues(fields []string, order []int) (map[int]float64, error) {
	given := map[int]float64{}
	for _, field := range fields {
		parts := strings.Split(field, "=")
		names, number := parts[:len(parts)-1], parts[len(parts)-1]
		value, err := strconv.ParseFloat(number, 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a number", number)
		}
		if len(names) == 0 {
			if len(given) >= len(order) {
				return nil, fmt.Errorf("more than %d numbers", len(order))
			}
			names = cellNames[order[len(given)]:][:1]
		}
		for _, name := range names {
			slot := slices.Index(cellNames, name)
			if _, twice := given[slot]; slot < 0 || twice {
				return nil, fmt.Errorf("%q is unknown or given twice", name)
			}
			given[slot] = value
		}
	}
	named := slices.ContainsFunc(fields, func(field string) bool { return strings.Contains(field, "=") })
	if n := len(given); !named && len(order) == len(cellNames) && (n == 4 || n == 5) {
		return nil, fmt.Errorf("only %d of the 6 numbers (for a, b, c and beta, add mono)", n)
	}
	return given, nil
}

func checkCellUnits(p [6]float64) error {
	for _, length := range p[:3] {
		if length < minTypedLength || length > maxTypedLength {
			return fmt.Errorf("the length %g is not between %d and %d Å (if it is in another unit, add nm or pm)", length, minTypedLength, maxTypedLength)
		}
	}
	if slices.Max(p[3:]) < math.Pi {
		return fmt.Errorf("the angles %g look like radians", p[3:])
	}
	return nil
}
