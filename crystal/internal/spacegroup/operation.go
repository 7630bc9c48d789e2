// Package spacegroup turns the notations for symmetry into operations, and applies them to sites.
package spacegroup

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/internal/spglib"
)

// Operation takes a fractional position x to Rotation·x + Translation.
type Operation spglib.Operation

// Identity is x,y,z.
var Identity = Operation{Rotation: [3][3]int{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}

// Inversion is -x,-y,-z.
var Inversion = Operation{Rotation: [3][3]int{{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}}}

// Apply returns the image of f, not wrapped.
func (o Operation) Apply(f crystal.Frac) crystal.Frac {
	image := o.Translation
	for i, row := range o.Rotation {
		image[i] += float64(row[0])*f[0] + float64(row[1])*f[1] + float64(row[2])*f[2]
	}
	return image
}

// after returns the operation that applies p and then o.
func (o Operation) after(p Operation) Operation {
	product := Operation{Translation: o.Apply(p.Translation).Wrap()}
	for i, row := range o.Rotation {
		for j := range row {
			product.Rotation[i][j] = row[0]*p.Rotation[0][j] + row[1]*p.Rotation[1][j] + row[2]*p.Rotation[2][j]
		}
	}
	return product
}

// equals ignores whole lattice translations and the rounding of typed ones.
func (o Operation) equals(p Operation) bool {
	return o.Rotation == p.Rotation && within(Offset(o.Translation, p.Translation), 2e-3)
}

// String returns the operation as in "-y,x-y,z+2/3".
func (o Operation) String() string {
	var parts [3]string
	for i, row := range o.Rotation {
		for j, n := range row {
			if n != 0 {
				factor := fmt.Sprintf("%+d", n)
				if n*n == 1 {
					factor = factor[:1]
				}
				parts[i] += factor + "xyz"[j:j+1]
			}
		}
		parts[i] = strings.TrimPrefix(parts[i]+fraction(o.Translation.Wrap()[i]), "+")
	}
	return strings.Join(parts[:], ",")
}

func fraction(v float64) string {
	for denominator := 1.0; denominator <= 24; denominator++ {
		if n := math.Round(v * denominator); math.Abs(v*denominator-n) < 1e-6 {
			if denominator == 1 {
				return ""
			}
			return fmt.Sprintf("+%g/%g", n, denominator)
		}
	}
	return fmt.Sprintf("%+.6f", v)
}

// ParseOperation reads an operation such as "-y, x-y, 2/3+z", "+X,.5-Y,Z+0.3333" or "-x+y -x z".
func ParseOperation(text string) (Operation, error) {
	rows, ok := parseAffine(text)
	operation, whole := rows.operation()
	if !ok || !whole {
		return Operation{}, fmt.Errorf("%.40q is no symmetry operator; write it as in -y,x-y,z+1/3", text)
	}
	return operation, nil
}

// affine holds, for each coordinate, the factors of x, y and z and a constant.
type affine [3][4]float64

// operation reports whether a is a whole matrix that keeps volumes.
func (a affine) operation() (o Operation, ok bool) {
	var matrix crystal.Cell
	for i, row := range a {
		for j, v := range row[:3] {
			if !(math.Abs(v-math.Round(v)) < 1e-6 && math.Abs(v) < 100) {
				return o, false
			}
			o.Rotation[i][j], matrix[i][j] = int(math.Round(v)), math.Round(v)
		}
		// 0.333 and 0.67 stand for thirds, but 0.12 is no eighth.
		o.Translation[i] = row[3]
		if exact := math.Round(row[3]*24) / 24; math.Abs(exact-row[3]) < 0.004 {
			o.Translation[i] = exact
		}
	}
	o.Translation = o.Translation.Wrap()
	return o, matrix.Volume() == 1
}

var (
	operatorDecoration = strings.NewReplacer("'", "", `"`, "", "(", "", ")", "", "*", "", ";", ",")
	// A term is a sign, a number, a variable and a divisor, of which any may be missing: -1/2x, +y/2, .25.
	operatorTerm = regexp.MustCompile(`^([+-]{0,2})(\d{1,9}\.?\d*|\.\d+)?(?:/([1-9]\d{0,8}))?([xyz])?(?:/([1-9]\d{0,8}))?`)
)

func parseAffine(text string) (a affine, ok bool) {
	text = operatorDecoration.Replace(strings.ToLower(text))
	parts := strings.Split(strings.TrimRight(strings.Join(strings.Fields(text), ""), ","), ",")
	if len(parts) == 1 {
		parts = strings.Fields(text)
	}
	if len(parts) != len(a) {
		return a, false
	}
	for i, part := range parts {
		if a[i], ok = parseSum(part); !ok {
			return a, false
		}
	}
	return a, true
}

func parseSum(text string) (row [4]float64, ok bool) {
	orOne := func(number string) float64 {
		if v, err := strconv.ParseFloat(number, 64); err == nil {
			return v
		}
		return 1
	}
	for first := true; first || text != ""; first = false {
		m := operatorTerm.FindStringSubmatch(text)
		sign, number, variable := m[1], m[2], m[4]
		if number == "" && variable == "" || sign == "" && !first {
			return row, false
		}
		value, column := orOne(number)/orOne(m[3])/orOne(m[5]), 3
		if strings.Count(sign, "-") == 1 {
			value = -value
		}
		if variable != "" {
			column = int(variable[0] - 'x')
		}
		row[column] += value
		text = text[len(m[0]):]
	}
	return row, true
}
