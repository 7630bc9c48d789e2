package lmp

// #include <stdlib.h>
// #include <lammps/library.h>
// #include "shim.h"
import "C"

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"unsafe"

	"github.com/comlmp/comlmp/internal/fault"
)

// libraryLock lets one call into LAMMPS at a time, since its instances share state.
var libraryLock sync.Mutex

// library is one instance of LAMMPS's C library. Its methods take libraryLock.
type library struct{ handle unsafe.Pointer }

func openLibrary() (library, error) {
	libraryLock.Lock()
	defer libraryLock.Unlock()
	defer isolateMPI()()
	defer confineSession()()
	C.shim_quiet_kim()
	handle := C.shim_open()
	if handle == nil {
		return library{}, errors.New("LAMMPS did not start")
	}
	return library{handle}, nil
}

func (l library) close() {
	libraryLock.Lock()
	defer libraryLock.Unlock()
	C.lammps_close(l.handle)
}

func (l library) version() int {
	libraryLock.Lock()
	defer libraryLock.Unlock()
	return int(C.lammps_version(l.handle))
}

// HasPackage reports whether LAMMPS was built with an optional package, such as "KIM". It does not
// start LAMMPS.
func HasPackage(name string) bool {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return C.lammps_config_has_package(text) != 0
}

// run stops at the first command that fails.
func (l library) run(commands ...string) error {
	libraryLock.Lock()
	defer libraryLock.Unlock()
	for _, command := range commands {
		text := C.CString(command)
		C.lammps_command(l.handle, text)
		C.free(unsafe.Pointer(text))
		if C.lammps_has_error(l.handle) != 0 {
			return l.lastError()
		}
	}
	return nil
}

func (l library) lastError() error {
	var buffer [1024]C.char
	C.lammps_get_last_error_message(l.handle, &buffer[0], C.int(len(buffer)))
	message, _, _ := strings.Cut(C.GoString(&buffer[0]), "\n")
	return fault.Input("LAMMPS: %s; check the potential", message)
}

func (l library) createAtoms(types []int32) error {
	libraryLock.Lock()
	defer libraryLock.Unlock()
	created := C.shim_create_atoms(l.handle, C.int(len(types)), (*C.int)(&types[0]))
	if C.lammps_has_error(l.handle) != 0 {
		return l.lastError()
	}
	if int(created) != len(types) {
		return fmt.Errorf("LAMMPS created %d of %d atoms", created, len(types))
	}
	return nil
}

// evaluate gives the pressure tensor only with setUp, which must follow every change but that of x.
func (l library) evaluate(b *box, x, gradient []float64, setUp bool) (energy float64, pressure [6]float64, err error) {
	var setUpFlag C.int
	if setUp {
		setUpFlag = 1
	}
	libraryLock.Lock()
	defer libraryLock.Unlock()
	result := C.shim_evaluate(l.handle, (*C.shim_box)(unsafe.Pointer(b)), C.int(len(x)/3),
		(*C.double)(&x[0]), (*C.double)(&gradient[0]), setUpFlag)
	switch result.status {
	case C.SHIM_BAD_POSITION:
		return 0, pressure, fmt.Errorf("a coordinate is %w", ErrOutOfRange)
	case C.SHIM_NOT_FINITE:
		return 0, pressure, fmt.Errorf("the energy or a force is %w", ErrOutOfRange)
	case C.SHIM_ATOMS_LOST:
		return 0, pressure, errors.New("LAMMPS lost or gained atoms")
	case C.SHIM_LAMMPS_ERROR:
		return 0, pressure, l.lastError()
	}
	for k, p := range result.pressure {
		pressure[k] = float64(p)
	}
	return float64(result.energy), pressure, nil
}
