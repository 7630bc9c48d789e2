package hop

import (
	"math"
	"math/cmplx"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd"
)

// pointsPerWave samples the shortest wave along each axis.
const pointsPerWave = 3

// place is a reflection's row, which stands for its h and k, and its l counted from the lowest.
type place struct{ row, l int32 }

// differenceMap is the derivative of a cost by the density of scatterers: positive where the cost
// wants fewer electrons, and negative where it wants more.
type differenceMap struct {
	places []place
	// forms has each element's form factors, and meanForm their sum over the atoms.
	forms    map[crystal.Element][]float64
	meanForm []float64
	// most is the largest index along each axis, and size the number of grid points.
	most, size [3]int
	// gridWaves[axis][index+most] is exp(2πi·index·x) at the grid points.
	gridWaves [3][][]complex128

	coefficients, rowWaves, rows, plane []complex128
	powers                              [3][]complex128
	grid                                []float64
}

func newDifferenceMap(f crystal.Formula, reflections []xrd.Reflection) *differenceMap {
	n := len(reflections)
	m := &differenceMap{
		forms: map[crystal.Element][]float64{}, meanForm: make([]float64, n),
		coefficients: make([]complex128, n),
	}
	for i, r := range reflections {
		for axis, index := range r.HKL {
			m.most[axis] = max(m.most[axis], index, -index)
		}
		for _, term := range f {
			form := xrd.FormFactor(term.Element, 0.5/r.D)
			m.forms[term.Element] = append(m.forms[term.Element], form)
			m.meanForm[i] += form * float64(term.Count)
		}
	}
	for axis, most := range m.most {
		m.size[axis], m.powers[axis] = pointsPerWave*(most+1), make([]complex128, 2*most+1)
		for index := -most; index <= most; index++ {
			wave := make([]complex128, m.size[axis])
			for p := range wave {
				wave[p] = cmplx.Rect(1, 2*math.Pi*float64(index*p)/float64(len(wave)))
			}
			m.gridWaves[axis] = append(m.gridWaves[axis], wave)
		}
	}
	for _, r := range reflections {
		row := r.HKL[0]*len(m.powers[1]) + r.HKL[1] + m.most[1]
		m.places = append(m.places, place{int32(row), int32(r.HKL[2] + m.most[2])})
	}
	m.rowWaves = make([]complex128, (m.most[0]+1)*len(m.powers[1]))
	m.rows = make([]complex128, len(m.rowWaves)*m.size[2])
	m.plane = make([]complex128, m.size[1]*m.size[2])
	m.grid = make([]float64, m.size[0]*len(m.plane))
	return m
}

// wavesAt returns the factors of exp(2πi hkl·f), by row and by l.
func (m *differenceMap) wavesAt(f crystal.Frac) (byRow, byL []complex128) {
	for axis, most := range m.most {
		step, power := cmplx.Rect(1, 2*math.Pi*f[axis]), complex(1, 0)
		for index := range most + 1 {
			m.powers[axis][most+index], m.powers[axis][most-index] = power, cmplx.Conj(power)
			power *= step
		}
	}
	clear(m.rowWaves)
	for h, wave := range m.powers[0][m.most[0]:] {
		addScaled(m.rowWaves[h*len(m.powers[1]):], wave, m.powers[1])
	}
	return m.rowWaves, m.powers[2]
}

// update sets the map to that of a structure, given the cost's derivatives by each |F|².
func (m *differenceMap) update(s crystal.Structure, slopes []float64) {
	clear(m.coefficients)
	for j, position := range s.Positions {
		form, sum := m.forms[s.Elements[j]][:len(m.places)], m.coefficients[:len(m.places)]
		byRow, byL := m.wavesAt(position)
		for i, place := range m.places {
			wave := byRow[place.row] * byL[place.l]
			sum[i] += complex(form[i]*real(wave), -form[i]*imag(wave))
		}
	}
	for i := range m.coefficients {
		m.coefficients[i] *= complex(slopes[i]*m.meanForm[i], 0)
	}
}

func (m *differenceMap) at(f crystal.Frac) float64 {
	sum, coefficients := 0.0, m.coefficients[:len(m.places)]
	byRow, byL := m.wavesAt(f)
	for i, place := range m.places {
		sum += real(byRow[place.row] * byL[place.l] * coefficients[i])
	}
	return sum
}

// onGrid returns the map at every grid point, summing over l, k and h in turn.
func (m *differenceMap) onGrid() []float64 {
	depth := m.size[2]
	row := func(h, k int) []complex128 { return m.rows[(h*len(m.gridWaves[1])+k)*depth:][:depth] }
	clear(m.rows)
	for i, place := range m.places {
		addScaled(m.rows[int(place.row)*depth:], m.coefficients[i], m.gridWaves[2][place.l])
	}
	clear(m.grid)
	for h := range m.most[0] + 1 {
		clear(m.plane)
		for k, wave := range m.gridWaves[1] {
			for y := 0; y < len(wave) && row(h, k)[0] != 0; y++ {
				addScaled(m.plane[y*depth:], wave[y], row(h, k))
			}
		}
		for x, wave := range m.gridWaves[0][h+m.most[0]] {
			out := m.grid[x*len(m.plane):][:len(m.plane)]
			for i, v := range m.plane {
				out[i] += real(v)*real(wave) - imag(v)*imag(wave)
			}
		}
	}
	return m.grid
}

// point returns the position of the ith value of onGrid.
func (m *differenceMap) point(i int) (f crystal.Frac) {
	for axis := 2; axis >= 0; axis-- {
		f[axis], i = float64(i%m.size[axis])/float64(m.size[axis]), i/m.size[axis]
	}
	return f
}

func addScaled(sum []complex128, k complex128, terms []complex128) {
	sum = sum[:len(terms)]
	for i, term := range terms {
		sum[i] += k * term
	}
}
