package lattice

import (
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testenv"
)

func TestStrainModesOfEachLattice(t *testing.T) {
	for cell, want := range map[string]int{
		"4,4,4,90,90,90": 1, "4,4,4,60,60,60": 1, "4,4,6,90,90,90": 2, "4,4,6,90,90,120": 2, "4,4,4,77,77,77": 2,
		"4,5,6,90,90,90": 3, "4,4,6,90,90,100": 3, "4,5,6,90,103,90": 4, "4,5,6,80,103,95": 6,
	} {
		if got := len(StrainModes(testenv.Must(crystal.ParseCell(cell)))); got != want {
			t.Errorf("%s has %d modes, want %d", cell, got, want)
		}
	}
}
