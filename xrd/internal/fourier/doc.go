// Package fourier sums structure factors, and the gradient of any weighted sum of their squares.
//
// The sum over atoms is separable. With X, Y and Z for an atom's phase factors exp(2πi·x) along
// the three axes, and C + iS for Zˡ,
//
//	F(h, k, ±l) = f · (Σ P·C ± i Σ P·S),   where P = Xʰ·Yᵏ.
//
// So a pair of reflections costs four real multiplications per atom, and eight for the gradient.
// The pairs ±l with the same h and k make a row, and four rows of about the same length make a
// tile, which fits the registers. Atoms go through the tiles in batches of one element, which fit
// the cache. The order of the additions is fixed, so results repeat exactly on one kind of CPU.
//
// portable.go has the four kernels in Go, and gen/ writes the same four for AVX2.
package fourier

//go:generate go run -C gen . -out ../avx2_amd64.s -pkg fourier
