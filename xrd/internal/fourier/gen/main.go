// Command gen writes the AVX2 kernels of package fourier, in single and double precision. It is a
// module of its own, so that avo is no dependency of comlmp. What each kernel computes is said
// in ../layout.go, and shown in ../portable.go.
package main

import . "github.com/mmcloughlin/avo/build"

func main() {
	ConstraintExpr("!purego")
	for _, p := range []precision{double(), single()} {
		p.tabulate()
		p.accumulate()
		p.fold()
		p.differentiate()
	}
	Generate()
}
