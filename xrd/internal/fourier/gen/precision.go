package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// precision holds the instructions that differ between float32 and float64. Operands are in the
// order of Go's assembler, with the destination last.
type precision struct {
	size int
	// sineTerms is how many terms of the sine's series reach full accuracy up to a quarter turn.
	sineTerms int

	add, sub, mul func(...Op)
	addSub, round func(a, b, dst Op)
	// mulAdd and mulSub are dst ± a·b, and horner is dst·b + a.
	mulAdd, mulSub, horner func(...Op)
	// mulAddSub is a·b − dst in real parts and a·b + dst in imaginary parts.
	mulAddSub func(...Op)
	// permute takes one of the three selectors, which act within each pair.
	permute                  func(...Op)
	swap, bothReal, bothImag U8
}

func single() precision {
	return precision{
		size: 4, sineTerms: 7,
		add: VADDPS, sub: VSUBPS, mul: VMULPS, addSub: VADDSUBPS, round: VROUNDPS,
		mulAdd: VFMADD231PS, mulSub: VFNMADD231PS, horner: VFMADD213PS, mulAddSub: VFMADDSUB231PS,
		permute: VPERMILPS, swap: 0xb1, bothReal: 0xa0, bothImag: 0xf5,
	}
}

func double() precision {
	return precision{
		size: 8, sineTerms: 11,
		add: VADDPD, sub: VSUBPD, mul: VMULPD, addSub: VADDSUBPD, round: VROUNDPD,
		mulAdd: VFMADD231PD, mulSub: VFNMADD231PD, horner: VFMADD213PD, mulAddSub: VFMADDSUB231PD,
		permute: VPERMILPD, swap: 0x5, bothReal: 0x0, bothImag: 0xf,
	}
}

// begin starts a kernel. Only the names and sizes of its arguments matter here.
func (p precision) begin(name, arguments string) {
	TEXT(fmt.Sprint(name, 8*p.size), NOSPLIT, "func("+arguments+")")
}

// constant defines a vector with re and im in every pair.
func (p precision) constant(name string, re, im float64) Mem {
	address := GLOBL(fmt.Sprint(name, "_", 8*p.size), RODATA|NOPTR)
	for i := range vector / p.size {
		if v := [2]float64{re, im}[i%2]; p.size == 4 {
			DATA(i*p.size, F32(v))
		} else {
			DATA(i*p.size, F64(v))
		}
	}
	return address
}

func load(m Mem) VecVirtual {
	v := YMM()
	VMOVUPS(m, v)
	return v
}

func zero() VecVirtual {
	v := YMM()
	VXORPS(v, v, v)
	return v
}

// like returns a new register as wide as v.
func like(v Register) VecVirtual {
	if v.Size() == vector {
		return YMM()
	}
	return XMM()
}

func (p precision) pick(selector U8, v Register) VecVirtual {
	out := like(v)
	p.permute(selector, v, out)
	return out
}

// rotate returns the complex product of v and cos + i·sin.
func (p precision) rotate(v Register, cos, sin Op) VecVirtual {
	out := p.pick(p.swap, v)
	p.mul(sin, out, out)
	p.mulAddSub(cos, v, out)
	return out
}

// rowPhases returns each row's P = Xʰ·Yᵏ from a group's table. It is rotate with the four rows
// interleaved, so that they overlap even where the CPU looks only a few instructions ahead.
func (p precision) rowPhases(table Register, x, y [tileRows]Register) rowVectors {
	entry := func(offset Register) Mem { return Mem{Base: table, Index: offset, Scale: 1} }
	phases := newRowVectors()
	for row, phase := range phases {
		p.permute(p.swap, entry(y[row]), phase)
		p.mul(entry(x[row]).Offset(sinX), phase, phase)
	}
	for row, phase := range phases {
		p.mulAddSub(entry(x[row]).Offset(cosX), load(entry(y[row])), phase)
	}
	return phases
}
