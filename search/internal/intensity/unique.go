package intensity

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
)

// unique is a reflection that stands for all its equivalents in one window.
type unique struct {
	Line
	// directions has a unit vector for each pair of equivalents.
	directions []crystal.Cart
}

// Rotated returns the reflection that an operation makes equivalent to hkl.
func Rotated(hkl [3]int, o *symmetry.Operation) (image [3]int) {
	for j := range image {
		image[j] = hkl[0]*o.Rotation[0][j] + hkl[1]*o.Rotation[1][j] + hkl[2]*o.Rotation[2][j]
	}
	return image
}

// Extinguishes reports whether an operation makes a reflection systematically absent.
func Extinguishes(o *symmetry.Operation, hkl [3]int) bool {
	turns := float64(hkl[0])*o.Translation[0] + float64(hkl[1])*o.Translation[1] + float64(hkl[2])*o.Translation[2]
	return Rotated(hkl, o) == hkl && math.Abs(turns-math.RoundToEven(turns)) > 0.01
}

// friedelKey is the same for a reflection and its mate, and for no other.
func friedelKey(hkl [3]int) int {
	key := hkl[0]<<32 + hkl[1]<<16 + hkl[2]
	return max(key, -key)
}

func vectorOf(reciprocal crystal.Cell, hkl [3]int) crystal.Cart {
	return reciprocal.Cart(crystal.Frac{float64(hkl[0]), float64(hkl[1]), float64(hkl[2])})
}

// uniques leaves out the absent lines. Equivalents part only where a nearly symmetric cell puts them
// in different windows.
func uniques(cell crystal.Cell, lines []Line, g symmetry.SpaceGroup) (list []unique) {
	type class struct{ key, window int }
	places, reciprocal := make(map[class]int, len(lines)), cell.Reciprocal()
next:
	for _, l := range lines {
		c := class{window: l.Window}
		for i := range g.Operations {
			if Extinguishes(&g.Operations[i], l.HKL) {
				continue next
			}
			c.key = max(c.key, friedelKey(Rotated(l.HKL, &g.Operations[i])))
		}
		place, known := places[c]
		if !known {
			place, places[c], list = len(list), len(list), append(list, unique{Line: l})
		}
		list[place].directions = append(list[place].directions, vectorOf(reciprocal, l.HKL).Scale(l.D))
	}
	return list
}
