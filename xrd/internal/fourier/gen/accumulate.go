package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// rowVectors holds a vector for each row of a tile.
type rowVectors [tileRows]VecVirtual

func newRowVectors() rowVectors { return rowVectors{YMM(), YMM(), YMM(), YMM()} }

func (r rowVectors) clear() {
	for _, v := range r {
		VXORPS(v, v, v)
	}
}

func (p precision) accumulate() {
	p.begin("accumulate", "factors, form, tables, scratch, tiles []byte, stride, groups int")
	factors, form, tile, stride := start("factors"), start("form"), start("tiles"), strideBytes()
	c, s := newRowVectors(), newRowVectors()

	Label("tile")
	Comment("Keep each P for the layers to come. Their sum is layer 0.")
	c.clear()
	x, y := rowOffsets(at(tile, tileX)), rowOffsets(at(tile, tileY))
	scratchEnd := AllocLocal(8)
	limit := Load(Param("groups"), GP64())
	IMUL3Q(U32(tileRows*vector), limit, limit)
	phases := start("scratch")
	ADDQ(phases, limit)
	MOVQ(limit, scratchEnd)
	table := start("tables")
	Label("phases")
	for row, phase := range p.rowPhases(table, x, y) {
		VMOVUPS(phase, at(phases, row*vector))
		p.add(phase, c[row], c[row])
	}
	ADDQ(stride, table)
	advance(phases, tileRows*vector)
	repeatUntil("phases", phases, scratchEnd)

	power, left := start("tables"), GP64()
	MOVQ(at(tile, tileLayers), left)
	s.clear()
	JMP(LabelRef("store"))

	Label("layer")
	advance(power, powerSize)
	p.sumOverGroups(c, s, copyOf(power), stride, scratchEnd)
	Label("store")
	p.addLayer(factors, form, c, s)
	DECQ(left)
	JNZ(LabelRef("layer"))

	advance(tile, p.tileSize())
	repeatUntil("tile", tile, end("tiles", p.tileSize()))
	finish()
}

// sumOverGroups sets c and s to Σ P·C and Σ P·S.
func (p precision) sumOverGroups(c, s rowVectors, power, stride Register, scratchEnd Mem) {
	c.clear()
	s.clear()
	phases, limit := start("scratch"), copyOf(scratchEnd)
	Label("group")
	cos, sin := load(at(power, cosZ)), load(at(power, sinZ))
	for row := range tileRows {
		phase := load(at(phases, row*vector))
		p.mulAdd(phase, cos, c[row])
		p.mulAdd(phase, sin, s[row])
	}
	ADDQ(stride, power)
	advance(phases, tileRows*vector)
	repeatUntil("group", phases, limit)
}

// addLayer adds form·(c ± i·s) to a layer of factors, and moves on to the next.
func (p precision) addLayer(factors, form Register, c, s rowVectors) {
	addScaled := func(v Register, offset int) {
		scale := XMM()
		VMOVUPS(at(form, offset), scale)
		p.horner(at(factors, offset), scale, v)
		VMOVUPS(v, at(factors, offset))
	}
	rowsPerHalf := halfVector / p.pairSize()
	for row := 0; row < tileRows; row += rowsPerHalf {
		cos, sin := p.total(c[row:row+rowsPerHalf]), p.total(s[row:row+rowsPerHalf])
		plus, minus := XMM(), XMM()
		p.addSub(p.pick(p.swap, sin), cos, plus)
		p.add(cos, cos, minus)
		p.sub(plus, minus, minus)
		addScaled(plus, row*p.pairSize())
		addScaled(minus, row*p.pairSize()+p.halfLayer())
	}
	advance(factors, 2*p.halfLayer())
	advance(form, 2*p.halfLayer())
}

// total sums the pairs of each row's vector, for the one or two rows that fill half a vector.
func (p precision) total(rows []VecVirtual) Register {
	var halves []Register
	for _, v := range rows {
		upper := XMM()
		VEXTRACTF128(U8(1), v, upper)
		p.add(v.AsX(), upper, upper)
		halves = append(halves, upper)
	}
	if len(halves) == 1 {
		return halves[0]
	}
	low, high := XMM(), XMM()
	VUNPCKLPD(halves[1], halves[0], low)
	VUNPCKHPD(halves[1], halves[0], high)
	p.add(high, low, low)
	return low
}
