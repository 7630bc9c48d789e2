package crystal

import (
	"errors"
	"fmt"
	"strings"
)

// crystalSystem is what a typed cell may name in place of the parameters that symmetry fixes. The zero
// value stands for none.
type crystalSystem struct {
	name string
	// free are the places of the parameters to give, and fill makes all six of them.
	free []int
	fill func(p [6]float64) [6]float64
}

func hexagonalAxes(p [6]float64) [6]float64 { return [6]float64{p[0], p[0], p[2], 90, 90, 120} }

var crystalSystems = []crystalSystem{
	{"cubic", []int{0}, func(p [6]float64) [6]float64 { return [6]float64{p[0], p[0], p[0], 90, 90, 90} }},
	{"tetragonal", []int{0, 2}, func(p [6]float64) [6]float64 { return [6]float64{p[0], p[0], p[2], 90, 90, 90} }},
	{"hexagonal", []int{0, 2}, hexagonalAxes},
	{"trigonal", []int{0, 2}, hexagonalAxes},
	{"rhombohedral", []int{0, 3}, func(p [6]float64) [6]float64 { return [6]float64{p[0], p[0], p[0], p[3], p[3], p[3]} }},
	{"orthorhombic", []int{0, 1, 2}, func(p [6]float64) [6]float64 { return [6]float64{p[0], p[1], p[2], 90, 90, 90} }},
	{"monoclinic", []int{0, 1, 2, 4}, func(p [6]float64) [6]float64 { return [6]float64{p[0], p[1], p[2], 90, p[4], 90} }},
	{"triclinic", allParameters, func(p [6]float64) [6]float64 { return p }},
}

var allParameters = []int{0, 1, 2, 3, 4, 5}

// cutCrystalSystem removes the name of a system, or its first three letters or more.
func cutCrystalSystem(text string) (string, crystalSystem) {
	for _, word := range cellWord.FindAllString(text, -1) {
		for _, system := range crystalSystems {
			if strings.HasPrefix(system.name, strings.TrimSuffix(word, ":")) {
				return strings.Replace(text, word, " ", 1), system
			}
		}
	}
	return text, crystalSystem{}
}

// order returns the places of n numbers that have no names.
func (s crystalSystem) order(n int) []int {
	if n == len(s.free) {
		return s.free
	}
	return allParameters
}

func (s crystalSystem) complete(given map[int]float64) (p [6]float64, err error) {
	p = [6]float64{3: 90, 90, 90}
	for slot, value := range given {
		p[slot] = value
	}
	if s.fill == nil {
		return completeWithoutSystem(p, len(given))
	}
	for _, slot := range s.free {
		if _, ok := given[slot]; !ok {
			return p, fmt.Errorf("a %s cell needs %s", s.name, cellNames[slot])
		}
	}
	// A rhombohedral lattice is more often given on hexagonal axes, and no angle is this small.
	const leastAngle = 20
	if s.name == "rhombohedral" && p[3] < leastAngle {
		return p, errors.New("rhombohedral axes need a and alpha (for a and c, write hex)")
	}
	p = s.fill(p)
	for slot, name := range cellNames {
		if value, ok := given[slot]; ok && value != p[slot] {
			return p, fmt.Errorf("with %s = %g it is not %s", name, value, s.name)
		}
	}
	return p, nil
}

func completeWithoutSystem(p [6]float64, given int) ([6]float64, error) {
	switch {
	case given == 1 && p[0] != 0:
		p[1], p[2] = p[0], p[0]
	case given == 2:
		return p, errors.New("only 2 of the 6 numbers (for a and c, add hex or tet)")
	case given < 3:
		return p, fmt.Errorf("only %d of the 6 numbers", given)
	}
	return p, nil
}
