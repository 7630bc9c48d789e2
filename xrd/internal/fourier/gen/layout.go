package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// Sizes and offsets in bytes of what ../layout.go declares.
const (
	vector      = 32
	halfVector  = vector / 2
	vectorShift = 5
	tileRows    = 4

	siteAmplitude = 3 * vector
	siteSize      = 4 * vector

	cosX      = 0 * vector
	sinX      = 1 * vector
	powerY    = 2 * vector
	inverseY  = 3 * vector
	cosZ      = 4 * vector
	sinZ      = 5 * vector
	nCosZ     = 6 * vector
	nSinZ     = 7 * vector
	powerSize = 8 * vector

	tileX      = 0
	tileY      = 16
	tileLayers = 32
	tileH      = 40
)

func (p precision) pairSize() int  { return 2 * p.size }
func (p precision) halfLayer() int { return tileRows * p.pairSize() }
func (p precision) indexSize() int { return 4 * p.size }
func (p precision) tileK() int     { return tileH + tileRows*p.indexSize() }
func (p precision) tileSize() int  { return p.tileK() + tileRows*p.indexSize() }

func at(base Register, offset int) Mem { return Mem{Base: base, Disp: offset} }

func advance(pointer Register, bytes int) { ADDQ(U32(bytes), pointer) }

// start returns the address of a slice argument.
func start(name string) Register { return Load(Param(name).Base(), GP64()) }

// end returns the address after a slice argument whose elements have this size.
func end(name string, size int) Register {
	address := Load(Param(name).Len(), GP64())
	IMUL3Q(U32(size), address, address)
	ADDQ(start(name), address)
	return address
}

// strideBytes returns the distance between two groups' tables.
func strideBytes() Register {
	stride := Load(Param("stride"), GP64())
	SHLQ(U8(vectorShift), stride)
	return stride
}

// rowOffsets returns in bytes the places in a table that a tile's field gives in vectors.
func rowOffsets(field Mem) (offsets [tileRows]Register) {
	for row := range offsets {
		offset := GP64()
		MOVL(field.Offset(4*row), offset.As32())
		SHLQ(U8(vectorShift), offset)
		offsets[row] = offset
	}
	return offsets
}

func copyOf(r Op) Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

// repeatUntil ends a loop whose pointer runs up to limit.
func repeatUntil(label string, pointer Register, limit Op) {
	CMPQ(pointer, limit)
	JB(LabelRef(label))
}

func finish() {
	VZEROUPPER()
	RET()
}
