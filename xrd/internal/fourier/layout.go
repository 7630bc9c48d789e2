package fourier

import "unsafe"

// This file fixes the memory that the kernels share. gen/layout.go mirrors it.

type float interface{ float32 | float64 }

// pair is a complex number, or a real number held twice so that it can scale a complex one. A
// vector is one pair for each of the atoms that a kernel handles at once.
type pair[T float] struct{ re, im T }

func twice[T float](v T) pair[T] { return pair[T]{v, v} }

// A group of atoms, one vector wide, has these vectors as its input. The coordinates are fractional,
// and the amplitude is the occupancy, or 0 where the group has no atom. The gradient comes back
// in the same layout.
const (
	siteX = iota
	siteY
	siteZ
	siteAmplitude
	siteVectors
)

// A group's table has these vectors for each power n from 0 up. X carries the amplitude.
const (
	cosX = iota
	sinX
	powerY
	inverseY
	cosZ
	sinZ
	nCosZ
	nSinZ
	powerVectors
)

// tile is a plan's tile as the kernels read it.
type tile[T float] struct {
	// x and y say which vectors of a table hold each row's Xʰ and Yᵏ.
	x, y   [tileRows]int32
	layers int64
	// h and k repeat each index, to fill half a vector.
	h, k [tileRows][4]T
}

func newTile[T float](rows [tileRows]row) tile[T] {
	t := tile[T]{layers: int64(rows[0].length)}
	for i, r := range rows {
		y := powerY
		if r.k < 0 {
			y = inverseY
		}
		t.x[i], t.y[i] = int32(r.h*powerVectors+cosX), int32(abs(r.k)*powerVectors+y)
		h, k := T(r.h), T(r.k)
		t.h[i], t.k[i] = [4]T{h, h, h, h}, [4]T{k, k, k, k}
	}
	return t
}

// kernels are the inner loops. Tables hold one group's table every stride vectors, and the slices
// named after reflections are laid out in layers.
type kernels[T float] struct {
	// width is the number of atoms in a group, and batchGroups the most groups in a batch.
	width, batchGroups int
	// tabulate fills the tables of the groups in sites with this many powers.
	tabulate func(tables, sites []pair[T], stride, powers int)
	// accumulate adds the groups' structure factors, with form factors form, to factors. The
	// scratch space takes tileRows vectors per group.
	accumulate func(factors, form, tables, scratch []pair[T], tiles []tile[T], stride, groups int)
	// fold turns A = weights·form·factors into the coefficients of C and S: A₊ + A₋ and
	// i(A₋ − A₊). Each takes 16 bytes, in an order that only differentiate has to know.
	fold func(coefficients, factors, weights, form []pair[T])
	// differentiate writes the derivatives of Σ Re(conj(A)·P·Zˡ) by each atom's three phases. They
	// are im − re for x and y, and im + re for z.
	differentiate func(slopes, coefficients, tables []pair[T], tiles []tile[T], stride int)
}

// aligned returns n pairs that start on a cache line, so that no vector straddles two.
func aligned[T float](n int) []pair[T] {
	const line = 64
	size := unsafe.Sizeof(pair[T]{})
	s := make([]pair[T], n+int(line/size))
	return s[(line-uintptr(unsafe.Pointer(&s[0]))%line)%line/size:][:n]
}
