package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func (p precision) fold() {
	p.begin("fold", "coefficients, weighted, form []byte")
	out, last := start("coefficients"), end("coefficients", p.pairSize())
	weighted, form, origin := start("weighted"), start("form"), zero()
	scaled := func(offset int) VecVirtual {
		v := load(at(weighted, offset))
		p.mul(at(form, offset), v, v)
		return v
	}

	Label("layer")
	for offset := 0; offset < p.halfLayer(); offset += vector {
		plus, minus, sum, turned := scaled(offset), scaled(offset+p.halfLayer()), YMM(), YMM()
		p.add(plus, minus, sum)
		VMOVUPS(sum, at(out, offset))
		p.sub(plus, minus, minus)
		p.addSub(p.pick(p.swap, minus), origin, turned)
		VMOVUPS(turned, at(out, offset+p.halfLayer()))
	}
	for _, pointer := range []Register{out, weighted, form} {
		advance(pointer, 2*p.halfLayer())
	}
	repeatUntil("layer", out, last)
	finish()
}

func (p precision) differentiate() {
	p.begin("differentiate", "slopes, coefficients, tables, tiles []byte, stride int")
	out, lastOut := start("slopes"), end("slopes", p.pairSize())
	table, stride, lastTile := start("tables"), strideBytes(), end("tiles", p.tileSize())

	Label("group")
	x, y, z := zero(), zero(), zero()
	tile, coefficients := start("tiles"), start("coefficients")

	Label("tile")
	sums, slopes := p.sumOverRows(coefficients, table, at(tile, tileLayers))
	for row := range tileRows {
		phase := p.rowPhase(table, tableOffset(at(tile, tileX+4*row)), tableOffset(at(tile, tileY+4*row)))
		p.mulAdd(phase, slopes[row], z)
		turn, index := p.pick(p.swap, phase), YMM()
		p.mul(sums[row], turn, turn)
		p.broadcast(at(tile, tileH+row*p.size), index)
		p.mulAdd(index, turn, x)
		p.broadcast(at(tile, p.tileK()+row*p.size), index)
		p.mulAdd(index, turn, y)
	}
	advance(tile, p.tileSize())
	repeatUntil("tile", tile, lastTile)

	for axis, v := range []VecVirtual{x, y, z} {
		VMOVUPS(v, at(out, axis*vector))
	}
	ADDQ(stride, table)
	advance(out, siteSize)
	repeatUntil("group", out, lastOut)
	finish()
}

// sumOverRows returns each row's Σ (a·C + b·S) and its derivative by z's phase, and moves
// coefficients on to the next tile.
func (p precision) sumOverRows(coefficients, table Register, layers Mem) (sums, slopes rowSums) {
	sums, slopes = newRowSums(), newRowSums()
	slopes.clear()
	for row, v := range sums {
		p.broadcastPair(at(coefficients, row*p.pairSize()), v)
	}
	power, left := copyOf(table), copyOf(layers)
	JMP(LabelRef("next"))

	Label("layer")
	term := func(offset, value, slope int, addSlope func(...Op)) {
		v, s := load(at(power, value)), load(at(power, slope))
		for row := range tileRows {
			coefficient := YMM()
			p.broadcastPair(at(coefficients, offset+row*p.pairSize()), coefficient)
			p.mulAdd(coefficient, v, sums[row])
			addSlope(coefficient, s, slopes[row])
		}
	}
	term(0, cosZ, nSinZ, p.mulSub)
	term(p.halfLayer(), sinZ, nCosZ, p.mulAdd)
	Label("next")
	advance(coefficients, 2*p.halfLayer())
	advance(power, powerSize)
	DECQ(left)
	JNZ(LabelRef("layer"))
	return sums, slopes
}
