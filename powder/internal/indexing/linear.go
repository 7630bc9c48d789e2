package indexing

import "math"

// Millions of tiny systems are solved, so they live in arrays: a general library would spend its time allocating.

// mostParameters are six of the cell and two shifts.
const mostParameters = 8

type (
	vector [mostParameters]float64
	matrix [mostParameters]vector
)

// factor replaces the lower triangle of a symmetric n×n matrix by its Cholesky factor, if it has one.
func (m *matrix) factor(n int) bool {
	const singular = 1e-10
	for i := range n {
		for j := 0; j <= i; j++ {
			sum := m[i][j]
			for k := range j {
				sum -= m[i][k] * m[j][k]
			}
			switch {
			case j < i:
				m[i][j] = sum / m[j][j]
			case sum > singular*m[i][i]:
				m[i][i] = math.Sqrt(sum)
			default:
				return false
			}
		}
	}
	return true
}

// solve takes a factored matrix.
func (m *matrix) solve(n int, x vector) vector {
	for i := range n {
		for k := range i {
			x[i] -= m[i][k] * x[k]
		}
		x[i] /= m[i][i]
	}
	for i := n - 1; i >= 0; i-- {
		for k := i + 1; k < n; k++ {
			x[i] -= m[k][i] * x[k]
		}
		x[i] /= m[i][i]
	}
	return x
}

// addOuter adds weight·v·vᵀ to the lower triangle.
func (m *matrix) addOuter(n int, weight float64, v *vector) {
	for i := range n {
		w := weight * v[i]
		for j := 0; j <= i; j++ {
			m[i][j] += w * v[j]
		}
	}
}

// A span is an orthonormal basis that grows.
type span struct {
	rows matrix
	rank int
}

// extend adds a vector of n terms, and reports whether it was independent of the others.
func (s *span) extend(n int, v vector) bool {
	for r := range s.rank {
		var along float64
		for i := range n {
			along += v[i] * s.rows[r][i]
		}
		for i := range n {
			v[i] -= along * s.rows[r][i]
		}
	}
	var norm float64
	for i := range n {
		norm += v[i] * v[i]
	}
	if norm < 1e-9 {
		return false
	}
	norm = 1 / math.Sqrt(norm)
	for i := range n {
		s.rows[s.rank][i] = v[i] * norm
	}
	s.rank++
	return true
}
