// Package lmp computes the energy, forces and stress of a periodic structure with LAMMPS.
//
// Callers work in their own cell, of any shape, orientation and handedness, in eV and Å. Only this
// package knows LAMMPS's box convention.
//
// A LAMMPS built with exceptions reports its errors as Go errors. One built without, such as
// Debian 12's, prints its "ERROR" line on standard error and ends the process, so a program that
// must survive runs it in a child. LAMMPS prints nothing else.
package lmp
