package search_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/search"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// A whole program: it finds the structure of silicon from three peak positions.
func Example() {
	// Workers are copies of this program. In them, this call runs trials and never returns.
	search.ServeWorker()

	formula, err := crystal.ParseFormula("Si8")
	if err != nil {
		log.Fatal(err)
	}
	cell, err := crystal.NewCell(5.431, 5.431, 5.431, 90, 90, 90)
	if err != nil {
		log.Fatal(err)
	}
	job := search.Job{
		Formula:   formula,
		Cell:      cell,
		Peaks:     pattern.PeakList{Peaks: []pattern.Peak{{TwoTheta: 28.45}, {TwoTheta: 47.32}, {TwoTheta: 56.14}}},
		Range:     xrd.Interval{Low: 20, High: 60},
		Radiation: pattern.Radiation{Wavelength: 1.541},
	}

	dir, err := os.MkdirTemp("", "silicon")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	result, err := search.Solve(context.Background(), dir, job, search.Options{})
	if err != nil {
		log.Fatal(err)
	}
	best := result.Candidates[0]
	fmt.Printf("%s: %s, %.3f eV/atom\n", result.Verdict, best.SpaceGroup, best.Energy/float64(best.Structure.Len()))
	// Output: solved: Fd-3m, -4.630 eV/atom
}
