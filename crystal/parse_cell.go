package crystal

import (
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

// ParseCell reads a, b, c, α, β and γ, separated by commas, spaces or semicolons. It accepts the
// signs Å and °, uncertainties as in 4.913(2), names as in "a=b=4.913 c=5.405 α=β=90 γ=120", and
// decimal commas where commas do not also separate.
func ParseCell(text string) (Cell, error) {
	p, err := cellParameters(cellFields(text))
	if err != nil {
		return Cell{}, fault.Input("cell %q: %w; give a,b,c,alpha,beta,gamma in Å and degrees, as in 4.913,4.913,5.405,90,90,120", text, err)
	}
	return NewCell(p[0], p[1], p[2], p[3], p[4], p[5])
}

func cellFields(text string) []string {
	text = cellUncertainty.ReplaceAllString(strings.ToLower(text), "$1")
	text = cellEquals.ReplaceAllString(cellDecoration.Replace(text), "=")
	fields := strings.Fields(strings.ReplaceAll(text+" ", ", ", " "))
	if len(fields) != len(cellNames) {
		return strings.Fields(strings.ReplaceAll(text, ",", " "))
	}
	for i, field := range fields {
		fields[i] = strings.Replace(field, ",", ".", 1)
	}
	return fields
}

func cellParameters(fields []string) (p [6]float64, err error) {
	var slots []int
	for _, field := range fields {
		parts := strings.Split(field, "=")
		names, number := parts[:len(parts)-1], parts[len(parts)-1]
		value, err := strconv.ParseFloat(number, 64)
		if err != nil {
			return p, fmt.Errorf("%q is not a number", number)
		}
		if len(names) == 0 {
			if len(slots) >= len(p) {
				return p, fmt.Errorf("more than %d numbers", len(p))
			}
			names = cellNames[len(slots):][:1]
		}
		for _, name := range names {
			slot := slices.Index(cellNames, name)
			if slot < 0 || slices.Contains(slots, slot) {
				return p, fmt.Errorf("%q is unknown or given twice", name)
			}
			p[slot], slots = value, append(slots, slot)
		}
	}
	if len(slots) != len(p) {
		return p, fmt.Errorf("only %d of the 6 numbers", len(slots))
	}
	return p, checkCellUnits(p)
}

func checkCellUnits(p [6]float64) error {
	for _, length := range p[:3] {
		if length < minTypedLength || length > maxTypedLength {
			return fmt.Errorf("the length %g is not between %d and %d Å", length, minTypedLength, maxTypedLength)
		}
	}
	if slices.Max(p[3:]) < math.Pi {
		return fmt.Errorf("the angles %g look like radians", p[3:])
	}
	return nil
}
