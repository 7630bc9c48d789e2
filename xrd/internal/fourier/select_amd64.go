//go:build !purego

package fourier

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Double returns the fastest sum in double precision that this CPU can run.
func Double(p Problem) Sum {
	if !hasAVX2 {
		return Portable(p)
	}
	return newSum(p, kernels[float64]{
		width: 2, batchGroups: 16,
		tabulate: tabulate64, accumulate: accumulate64, fold: fold64, differentiate: differentiate64,
	})
}

// Single returns the fastest sum of at least single precision that this CPU can run.
func Single(p Problem) Sum {
	if !hasAVX2 {
		return Portable(p)
	}
	return newSum(p, kernels[float32]{
		width: 4, batchGroups: 16,
		tabulate: tabulate32, accumulate: accumulate32, fold: fold32, differentiate: differentiate32,
	})
}

//go:noescape
func tabulate64(tables, sites []pair[float64], stride, powers int)

//go:noescape
func accumulate64(factors, form, tables, scratch []pair[float64], tiles []tile[float64], stride, groups int)

//go:noescape
func fold64(coefficients, factors, weights, form []pair[float64])

//go:noescape
func differentiate64(slopes, coefficients, tables []pair[float64], tiles []tile[float64], stride int)

//go:noescape
func tabulate32(tables, sites []pair[float32], stride, powers int)

//go:noescape
func accumulate32(factors, form, tables, scratch []pair[float32], tiles []tile[float32], stride, groups int)

//go:noescape
func fold32(coefficients, factors, weights, form []pair[float32])

//go:noescape
func differentiate32(slopes, coefficients, tables []pair[float32], tiles []tile[float32], stride int)
