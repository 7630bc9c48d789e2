package xrd_test

import (
	"fmt"
	"log"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd"
)

func tungsten() crystal.Structure {
	return crystal.Structure{
		Cell:      crystal.Cell{{3.165, 0, 0}, {0, 3.165, 0}, {0, 0, 3.165}},
		Elements:  []crystal.Element{74, 74},
		Positions: []crystal.Frac{{0, 0, 0}, {0.5, 0.5, 0.5}},
	}
}

func ExampleLines() {
	lines, err := xrd.Lines(tungsten(), 1.5406, xrd.Interval{Low: 20, High: 80}, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, line := range lines {
		fmt.Printf("%v ×%-2d %.2f° %3.0f\n", line.HKL, line.Multiplicity, line.TwoTheta, 100*line.Intensity/lines[0].Intensity)
	}
	// Output:
	// [1 1 0] ×12 40.27° 100
	// [2 0 0] ×6  58.26°  17
	// [2 1 1] ×24 73.19°  36
}

// An atom off the cell's centre lights up reflections where no peak was seen.
func ExampleCrystallinity() {
	w := tungsten()
	cost, err := xrd.NewCrystallinity(w.Cell, w.Elements, xrd.Observation{
		Wavelength: 1.5406,
		Range:      xrd.Interval{Low: 20, High: 55},
		Windows:    []xrd.Window{{Interval: xrd.Interval{Low: 40.17, High: 40.37}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	x, gradient := w.Coordinates(), make([]float64, 6)
	fmt.Printf("D = %.3f\n", cost.Evaluate(x, nil))
	x[3] += 0.3
	fmt.Printf("D = %.3f, dD/dx = %.2f per Å\n", cost.Evaluate(x, gradient), gradient[3])
	// Output:
	// D = 0.000
	// D = 0.067, dD/dx = 0.43 per Å
}
