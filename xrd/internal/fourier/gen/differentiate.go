package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A coefficient fills half a vector, because on some CPUs only that broadcast leaves the
// multipliers free. A layer has those of C, then those of S.
const (
	sineCoefficients = tileRows * halfVector
	coefficientLayer = 2 * sineCoefficients
)

// coefficient returns where a row's lies. In single precision storeCoefficients swaps rows 1 and 2.
func (p precision) coefficient(row int) int {
	if p.pairSize() < halfVector {
		row = [tileRows]int{0, 2, 1, 3}[row]
	}
	return row * halfVector
}

func (p precision) storeCoefficients(v Register, to Mem) {
	if p.pairSize() == halfVector {
		VMOVUPS(v, to)
		return
	}
	even, odd := YMM(), YMM()
	VUNPCKLPD(v, v, even)
	VUNPCKHPD(v, v, odd)
	VMOVUPS(even, to)
	VMOVUPS(odd, to.Offset(vector))
}

func (p precision) fold() {
	p.begin("fold", "coefficients, factors, weights, form []byte")
	out, last := start("coefficients"), end("coefficients", p.pairSize())
	factors, weights, form, origin := start("factors"), start("weights"), start("form"), zero()
	scaled := func(offset int) VecVirtual {
		v := load(at(factors, offset))
		p.mul(at(weights, offset), v, v)
		p.mul(at(form, offset), v, v)
		return v
	}

	Label("layer")
	for offset := 0; offset < p.halfLayer(); offset += vector {
		plus, minus, sum, turned := scaled(offset), scaled(offset+p.halfLayer()), YMM(), YMM()
		p.add(plus, minus, sum)
		p.storeCoefficients(sum, at(out, offset))
		p.sub(plus, minus, minus)
		p.addSub(p.pick(p.swap, minus), origin, turned)
		p.storeCoefficients(turned, at(out, sineCoefficients+offset))
	}
	advance(out, coefficientLayer)
	for _, pointer := range []Register{factors, weights, form} {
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
	p.finishRows(tile, table, sums, slopes, x, y, z)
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
func (p precision) sumOverRows(coefficients, table Register, layers Mem) (sums, slopes rowVectors) {
	sums, slopes = newRowVectors(), newRowVectors()
	slopes.clear()
	for row, v := range sums {
		VBROADCASTF128(at(coefficients, p.coefficient(row)), v)
	}
	power, left := copyOf(table), copyOf(layers)
	JMP(LabelRef("next"))

	Label("layer")
	term := func(offset, value, slope int, addSlope func(...Op)) {
		v, s := load(at(power, value)), load(at(power, slope))
		for row := range tileRows {
			coefficient := YMM()
			VBROADCASTF128(at(coefficients, offset+p.coefficient(row)), coefficient)
			p.mulAdd(coefficient, v, sums[row])
			addSlope(coefficient, s, slopes[row])
		}
	}
	term(0, cosZ, nSinZ, p.mulSub)
	term(sineCoefficients, sinZ, nCosZ, p.mulAdd)
	Label("next")
	advance(coefficients, coefficientLayer)
	advance(power, powerSize)
	DECQ(left)
	JNZ(LabelRef("layer"))
	return sums, slopes
}

// finishRows multiplies the rows' sums by P and adds them to the derivatives x, y and z.
func (p precision) finishRows(tile, table Register, sums, slopes rowVectors, x, y, z Register) {
	phases := p.rowPhases(table, rowOffsets(at(tile, tileX)), rowOffsets(at(tile, tileY)))
	for row, phase := range phases {
		p.mulAdd(phase, slopes[row], z)
		p.mul(p.pick(p.swap, phase), sums[row], sums[row])
	}
	for row, turn := range sums {
		h, k := YMM(), YMM()
		VBROADCASTF128(at(tile, tileH+row*p.indexSize()), h)
		VBROADCASTF128(at(tile, p.tileK()+row*p.indexSize()), k)
		p.mulAdd(h, turn, x)
		p.mulAdd(k, turn, y)
	}
}
