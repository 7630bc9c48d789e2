//go:build !amd64 || purego

package fourier

// Double returns the fastest sum in double precision that this CPU can run.
func Double(p Problem) Sum { return Portable(p) }

// Single returns the fastest sum of at least single precision that this CPU can run.
func Single(p Problem) Sum { return Portable(p) }
