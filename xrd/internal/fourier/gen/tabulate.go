package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// phaseConstants serve to turn a coordinate into its phase factor.
type phaseConstants struct {
	lag, quarter, signs Mem
	sineSeries          []Mem
}

func (p precision) phaseConstants() phaseConstants {
	negativeZero := math.Copysign(0, -1)
	c := phaseConstants{
		lag:     p.constant("lag", 0, 0.25),
		quarter: p.constant("quarter", 0.25, 0.25),
		signs:   p.constant("signs", negativeZero, negativeZero),
	}
	term := 2 * math.Pi
	for n := range p.sineTerms {
		c.sineSeries = append(c.sineSeries, p.constant(fmt.Sprint("sine", 2*n+1), term, term))
		term *= -4 * math.Pi * math.Pi / float64((2*n+2)*(2*n+3))
	}
	return c
}

// phase returns exp(2πi·t). Its imaginary part is the cosine a quarter turn earlier, and a cosine
// of u in [−½, ½] turns is the sine of ¼ − |u|, so one short series gives both parts.
func (p precision) phase(t Mem, c phaseConstants) VecVirtual {
	u, whole, square := load(t), YMM(), YMM()
	p.sub(c.lag, u, u)
	p.round(U8(0), u, whole)
	p.sub(whole, u, u)
	VORPS(c.signs, u, u)
	p.add(c.quarter, u, u)
	p.mul(u, u, square)
	sum := load(c.sineSeries[p.sineTerms-1])
	for n := p.sineTerms - 2; n >= 0; n-- {
		p.horner(c.sineSeries[n], square, sum)
	}
	p.mul(u, sum, sum)
	return sum
}

func (p precision) tabulate() {
	constants := p.phaseConstants()
	one, ones, conjugate := p.constant("one", 1, 0), p.constant("ones", 1, 1), p.constant("conjugate", 1, -1)
	p.begin("tabulate", "tables, sites []byte, stride, powers int")
	table, site, lastSite, stride := start("tables"), start("sites"), end("sites", p.pairSize()), strideBytes()

	Label("group")
	var powers, cos, sin [3]VecVirtual
	for axis := range powers {
		step := p.phase(at(site, axis*vector), constants)
		powers[axis], cos[axis], sin[axis] = load(one), p.pick(p.bothReal, step), p.pick(p.bothImag, step)
	}
	p.mul(at(site, siteAmplitude), powers[0], powers[0])
	n, entry, left := zero(), copyOf(table), Load(Param("powers"), GP64())

	Label("power")
	storeProduct := func(v Register, factor Op, offset int) {
		product := YMM()
		p.mul(factor, v, product)
		VMOVUPS(product, at(entry, offset))
	}
	VMOVUPS(p.pick(p.bothReal, powers[0]), at(entry, cosX))
	VMOVUPS(p.pick(p.bothImag, powers[0]), at(entry, sinX))
	VMOVUPS(powers[1], at(entry, powerY))
	storeProduct(powers[1], conjugate, inverseY)
	c, s := p.pick(p.bothReal, powers[2]), p.pick(p.bothImag, powers[2])
	VMOVUPS(c, at(entry, cosZ))
	VMOVUPS(s, at(entry, sinZ))
	storeProduct(c, n, nCosZ)
	storeProduct(s, n, nSinZ)
	for axis, power := range powers {
		VMOVAPS(p.rotate(power, cos[axis], sin[axis]), power)
	}
	p.add(ones, n, n)
	advance(entry, powerSize)
	DECQ(left)
	JNZ(LabelRef("power"))

	ADDQ(stride, table)
	advance(site, siteSize)
	repeatUntil("group", site, lastSite)
	finish()
}
