//go:build cgo

package spglib

/*
#cgo pkg-config: spglib
#include <spglib.h>

// Since spglib 2.1 the error code belongs to the thread, which a goroutine may leave between two calls.
static SpglibDataset *search(double lattice[3][3], double positions[][3], int *types, int atoms, int serial,
		double tolerance, SpglibError *code) {
	SpglibDataset *dataset = spg_get_dataset_with_hall_number(lattice, positions, types, atoms, serial, tolerance);
	*code = spg_get_error_code();
	return dataset;
}
*/
import "C"

import (
	"errors"
	"strings"
	"sync"
	"unsafe"

	"github.com/comlmp/comlmp/crystal"
)

// Before 2.1, spglib keeps its error code in a global variable.
var library sync.Mutex

// Settings returns all settings, by rising serial number. The first of each group is its standard one.
var Settings = sync.OnceValues(func() ([]Setting, error) {
	library.Lock()
	defer library.Unlock()
	settings := make([]Setting, 530)
	for i := range settings {
		t := C.spg_get_spacegroup_type(C.int(i + 1))
		symbol := C.GoString(&t.international[0])
		if t.number <= 15 { // where it lists several, as in "P 2 = P 1 2 1"
			symbol = C.GoString(&t.international_full[0])
		}
		settings[i] = Setting{
			Serial: i + 1, Number: int(t.number), Symbol: symbol, Full: C.GoString(&t.international_full[0]),
			Hall: C.GoString(&t.hall_symbol[0]), Choice: C.GoString(&t.choice[0]),
		}
	}
	return settings, nil
})

// Operations returns the operations of a setting, those of its centring included.
func (s Setting) Operations() []Operation {
	library.Lock()
	defer library.Unlock()
	var (
		rotations    [192][3][3]C.int
		translations [192][3]C.double
	)
	operations := make([]Operation, C.spg_get_symmetry_from_database(&rotations[0], &translations[0], C.int(s.Serial)))
	for n := range operations {
		operations[n].Translation = fromC(translations[n])
		for i, row := range rotations[n] {
			operations[n].Rotation[i] = [3]int{int(row[0]), int(row[1]), int(row[2])}
		}
	}
	return operations
}

// Search finds the symmetry of at least one atom to within tolerance Å. It describes it in the
// setting with this serial number or, for 0, in the first setting of the group.
func Search(cell crystal.Cell, positions []crystal.Frac, types []int, tolerance float64, serial int) (Dataset, error) {
	var lattice [3][3]C.double // vectors are columns
	for i, vector := range cell {
		for j, v := range vector {
			lattice[j][i] = C.double(v)
		}
	}
	cTypes := make([]C.int, len(types))
	for i, t := range types {
		cTypes[i] = C.int(t)
	}
	library.Lock()
	defer library.Unlock()
	var code C.SpglibError
	d := C.search(&lattice[0], (*[3]C.double)(unsafe.Pointer(&positions[0])), &cTypes[0],
		C.int(len(types)), C.int(serial), C.double(tolerance), &code)
	if d == nil {
		return Dataset{}, errors.New("spglib: " + C.GoString(C.spg_get_error_message(code)))
	}
	defer C.spg_free_dataset(d)
	return copyDataset(d), nil
}

func copyDataset(d *C.SpglibDataset) Dataset {
	out := Dataset{
		Serial: int(d.hall_number), Origin: fromC(d.origin_shift), Wyckoff: ints(d.wyckoffs, d.n_atoms),
		Orbit: ints(d.crystallographic_orbits, d.n_atoms), Types: ints(d.std_types, d.n_std_atoms),
	}
	for i := range 3 {
		out.Transformation[i] = fromC(d.transformation_matrix[i])
		out.Cell[i] = fromC([3]C.double{d.std_lattice[0][i], d.std_lattice[1][i], d.std_lattice[2][i]})
	}
	for _, symbol := range unsafe.Slice(d.site_symmetry_symbols, d.n_atoms) {
		out.SiteSymmetry = append(out.SiteSymmetry, strings.TrimSpace(C.GoString(&symbol[0])))
	}
	for _, position := range unsafe.Slice(d.std_positions, d.n_std_atoms) {
		out.Positions = append(out.Positions, fromC(position))
	}
	return out
}

func fromC(v [3]C.double) [3]float64 { return [3]float64{float64(v[0]), float64(v[1]), float64(v[2])} }

func ints(first *C.int, n C.int) []int {
	out := make([]int, n)
	for i, v := range unsafe.Slice(first, n) {
		out[i] = int(v)
	}
	return out
}
