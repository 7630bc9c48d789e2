package pattern

import (
	"fmt"
	"math"
	"strings"
)

// axis is what the positions in a file measure. It is an angle, or it gives a lattice spacing.
type axis struct {
	name string
	// degrees is the 2θ of position 1 on an angle axis.
	degrees float64
	// spacing returns d in Å. It is nil for an angle.
	spacing func(float64) float64
}

var (
	axisTwoTheta = &axis{name: "2theta", degrees: 1}
	axisTheta    = &axis{name: "theta", degrees: 2}
	axisRadians  = &axis{name: "2theta-rad", degrees: 180 / math.Pi}
	axisD        = &axis{name: "d", spacing: func(d float64) float64 { return d }}
	axisDnm      = &axis{name: "d-nm", spacing: func(d float64) float64 { return 10 * d }}
	axisQ        = &axis{name: "q", spacing: func(q float64) float64 { return 2 * math.Pi / q }}
	axisQnm      = &axis{name: "q-nm", spacing: func(q float64) float64 { return 20 * math.Pi / q }}

	axes = []*axis{axisTwoTheta, axisTheta, axisRadians, axisD, axisDnm, axisQ, axisQnm}
)

var axisSpelling = strings.NewReplacer("θ", "theta", "two", "2", "-", "", "_", "", " ", "")

// axisNamed returns nil for the empty name.
func axisNamed(name string) (*axis, error) {
	if name == "" {
		return nil, nil
	}
	var names []string
	for _, a := range axes {
		if axisSpelling.Replace(strings.ToLower(name)) == axisSpelling.Replace(a.name) {
			return a, nil
		}
		names = append(names, a.name)
	}
	return nil, fmt.Errorf("unknown --axis %q; use one of %s", name, strings.Join(names, ", "))
}

func (a *axis) isAngle() bool { return a.spacing == nil }

// twoTheta returns NaN for a spacing that the wavelength cannot reach.
func (a *axis) twoTheta(position, wavelength float64) float64 {
	if a.isAngle() {
		return position * a.degrees
	}
	return braggAngle(wavelength, a.spacing(position))
}

// braggAngle returns NaN for a spacing that the wavelength cannot reach.
func braggAngle(wavelength, d float64) float64 { return math.Asin(wavelength/(2*d)) * 360 / math.Pi }

func sinTheta(twoTheta float64) float64 { return math.Sin(twoTheta * math.Pi / 360) }
