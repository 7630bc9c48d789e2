package format_test

import (
	"fmt"
	"os"

	"github.com/comlmp/comlmp/crystal/format"
)

func Example() {
	frame, err := format.ReadOne("testdata/rutile.cif", format.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s in %.1f Å³\n", frame.Formula(), frame.Cell.Volume())
	if err := format.Write(os.Stdout, "extxyz", frame); err != nil {
		panic(err)
	}
	// Output:
	// Ti2O4 in 62.4 Å³
	// 6
	// Lattice="4.594 0.0 0.0 0.0 4.594 0.0 0.0 0.0 2.959" Properties=species:S:1:pos:R:3 title=rutile pbc="T T T"
	// Ti    0.00000000    0.00000000    0.00000000
	// Ti    2.29700000    2.29700000    1.47950000
	// O     1.40117000    1.40117000    0.00000000
	// O     3.19283000    3.19283000    0.00000000
	// O     0.89583000    3.69817000    1.47950000
	// O     3.69817000    0.89583000    1.47950000
}
