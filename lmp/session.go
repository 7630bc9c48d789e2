package lmp

// #include <stdlib.h>
import "C"

import (
	"os"
	"unsafe"
)

// mpiStarted is guarded by libraryLock.
var mpiStarted bool

// confineSession lends MPI a temporary directory to start in, until remove is called. Open MPI 5 makes
// a session directory whatever it is told, and removes it only in MPI_Finalize, which a killed process
// never reaches. A single process has no use for it.
func confineSession() (remove func()) {
	if mpiStarted {
		return func() {}
	}
	mpiStarted = true
	dir, err := os.MkdirTemp("", "comlmp-mpi-")
	if err != nil {
		return func() {}
	}
	before := os.TempDir()
	setTempDirOfC(dir)
	return func() {
		setTempDirOfC(before)
		_ = os.RemoveAll(dir)
	}
}

// setTempDirOfC leaves Go's copy of the environment alone, so other goroutines keep their files elsewhere.
func setTempDirOfC(dir string) {
	name, value := C.CString("TMPDIR"), C.CString(dir)
	defer C.free(unsafe.Pointer(name))
	defer C.free(unsafe.Pointer(value))
	C.setenv(name, value, 1)
}
