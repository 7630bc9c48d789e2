package pattern_test

import (
	"fmt"
	"log"

	"github.com/comlmp/comlmp/xrd/pattern"
)

func ExampleReadScan() {
	scan, err := pattern.ReadScan("testdata/spreadsheet.csv", pattern.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(scan.Title, scan.TwoTheta, scan.Counts)
	fmt.Println(scan.Radiation)
	// Output:
	// Sand [26.5 26.6 26.7 26.8] [212 1840 1105 190]
	// 1.540593 Å with Kα₂ at 1.544427 Å
}

func ExampleParsePeaks() {
	molybdenum, err := pattern.ParseRadiation("Mo Kα1")
	if err != nil {
		log.Fatal(err)
	}
	list, err := pattern.ParsePeaks("3.1355, 1.9201", pattern.ReadOptions{Axis: "d", Radiation: molybdenum})
	if err != nil {
		log.Fatal(err)
	}
	for _, peak := range list.Peaks {
		fmt.Printf("%.2f°\n", peak.TwoTheta)
	}
	// Output:
	// 12.99°
	// 21.29°
}
