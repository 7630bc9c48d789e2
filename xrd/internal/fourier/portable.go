package fourier

import "math"

type cpair = pair[float64]

// portable handles one atom at a time, so a vector is a single pair.
var portable = kernels[float64]{
	width: 1, batchGroups: 32,
	tabulate: tabulate, accumulate: accumulate, fold: fold, differentiate: differentiate,
}

func tabulate(tables, sites []cpair, stride, powers int) {
	phase := func(turns cpair) complex128 {
		sin, cos := math.Sincos(2 * math.Pi * turns.re)
		return complex(cos, sin)
	}
	for atom := range len(sites) / siteVectors {
		site := sites[atom*siteVectors:]
		stepX, stepY, stepZ := phase(site[siteX]), phase(site[siteY]), phase(site[siteZ])
		x, y, z := complex(site[siteAmplitude].re, 0), 1+0i, 1+0i
		for n := range powers {
			t := tables[atom*stride+n*powerVectors:][:powerVectors]
			t[cosX], t[sinX] = twice(real(x)), twice(imag(x))
			t[powerY], t[inverseY] = cpair{real(y), imag(y)}, cpair{real(y), -imag(y)}
			t[cosZ], t[sinZ] = twice(real(z)), twice(imag(z))
			t[nCosZ], t[nSinZ] = twice(float64(n)*real(z)), twice(float64(n)*imag(z))
			x, y, z = x*stepX, y*stepY, z*stepZ
		}
	}
}

// rowPhase returns P = Xʰ·Yᵏ.
func rowPhase(table []cpair, x, y int32) cpair {
	c, s, p := table[x].re, table[x+1].re, table[y]
	return cpair{c*p.re - s*p.im, c*p.im + s*p.re}
}

func accumulate(factors, form, tables, scratch []cpair, tiles []tile[float64], stride, atoms int) {
	phases, first := scratch[:atoms], 0
	for i := range tiles {
		t := &tiles[i]
		for row := range tileRows {
			for atom := range phases {
				phases[atom] = rowPhase(tables[atom*stride:], t.x[row], t.y[row])
			}
			for l := range int(t.layers) {
				c, s := sumOverAtoms(phases, tables[l*powerVectors:], stride)
				plus := first + l*layerSlots + row
				minus := plus + tileRows
				factors[plus].re += form[plus].re * (c.re - s.im)
				factors[plus].im += form[plus].re * (c.im + s.re)
				factors[minus].re += form[minus].re * (c.re + s.im)
				factors[minus].im += form[minus].re * (c.im - s.re)
			}
		}
		first += int(t.layers) * layerSlots
	}
}

// sumOverAtoms returns Σ P·C and Σ P·S.
func sumOverAtoms(phases, tables []cpair, stride int) (c, s cpair) {
	for atom, p := range phases {
		cos, sin := tables[atom*stride+cosZ].re, tables[atom*stride+sinZ].re
		c, s = cpair{c.re + p.re*cos, c.im + p.im*cos}, cpair{s.re + p.re*sin, s.im + p.im*sin}
	}
	return c, s
}

func fold(coefficients, factors, weights, form []cpair) {
	scaled := func(i int) cpair {
		k := weights[i].re * form[i].re
		return cpair{k * factors[i].re, k * factors[i].im}
	}
	for first := 0; first < len(coefficients); first += layerSlots {
		for i := first; i < first+tileRows; i++ {
			plus, minus := scaled(i), scaled(i+tileRows)
			coefficients[i] = cpair{plus.re + minus.re, plus.im + minus.im}
			coefficients[i+tileRows] = cpair{plus.im - minus.im, minus.re - plus.re}
		}
	}
}

func differentiate(slopes, coefficients, tables []cpair, tiles []tile[float64], stride int) {
	for atom := range len(slopes) / siteVectors {
		table, first := tables[atom*stride:], 0
		var x, y, z float64
		for i := range tiles {
			t := &tiles[i]
			for row := range tileRows {
				sum, slope := sumOverRow(coefficients[first+row:], table, int(t.layers))
				p := rowPhase(table, t.x[row], t.y[row])
				turn := sum.im*p.re - sum.re*p.im
				x, y, z = x+t.h[row][0]*turn, y+t.k[row][0]*turn, z+slope.re*p.re+slope.im*p.im
			}
			first += int(t.layers) * layerSlots
		}
		out := slopes[atom*siteVectors:]
		out[siteX].im, out[siteY].im, out[siteZ].im = x, y, z
	}
}

// sumOverRow returns Σ (a·C + b·S) over a row's coefficients a and b, and its derivative by z's phase.
func sumOverRow(coefficients, table []cpair, layers int) (sum, slope cpair) {
	sum = coefficients[0]
	for l := 1; l < layers; l++ {
		a, b := coefficients[l*layerSlots], coefficients[l*layerSlots+tileRows]
		z := (*[powerVectors]cpair)(table[l*powerVectors:])
		sum.re += a.re*z[cosZ].re + b.re*z[sinZ].re
		sum.im += a.im*z[cosZ].re + b.im*z[sinZ].re
		slope.re += b.re*z[nCosZ].re - a.re*z[nSinZ].re
		slope.im += b.im*z[nCosZ].re - a.im*z[nSinZ].re
	}
	return sum, slope
}
