package format

import (
	"fmt"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// fewTypes is beryllium: numbers up to it are far more often atom types than atomic numbers.
const fewTypes = 4

// settleTypes decides what the numbers are that a file has for species, and which were read as atomic
// numbers. Those of LAMMPS's atom types count from 1. With certain, the file calls them types.
func (f *Frame) settleTypes(given []crystal.Element, certain bool) error {
	types := f.Formula().Elements()
	highest := int(slices.Max(types))
	switch {
	case highest <= len(given):
		for i, number := range f.Elements {
			f.Elements[i] = given[number-1]
		}
	case !certain && highest > max(len(types), fewTypes):
		f.warnf("the species are numbers, and taken as atomic numbers: %v; if they are atom types, name them with --elements", f.Formula())
	case given != nil:
		return fmt.Errorf("--elements names %d elements, but the file has %d atom types; give one for each", len(given), highest)
	default:
		return fmt.Errorf("the species are the numbers of %d atom types, not elements; name them in order, as in --elements Si,O", highest)
	}
	return nil
}

// doubtLightElements warns of H, He, Li and so on, which ASE makes of atom types that have no names.
func (f *Frame) doubtLightElements() {
	if elements := f.Formula().Elements(); len(elements) > 1 && int(slices.Max(elements)) == len(elements) {
		f.warnf("the elements %v look like the atom types 1 to %d, read as atomic numbers by the program that wrote the file", elements, len(elements))
	}
}
