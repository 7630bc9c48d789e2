package lmp

// Point PKG_CONFIG_PATH at another liblammps.pc to link another build of LAMMPS.

// #cgo pkg-config: liblammps
// #cgo LDFLAGS: -lm
// #cgo linux LDFLAGS: -ldl
import "C"
