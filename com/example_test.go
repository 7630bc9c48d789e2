package com_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/comlmp/comlmp/com"
)

// A range finder compares phases, so each of its frequencies fits a whole series of distances. Only
// the true distance, 7 m, fits all three.
func ExampleMinimize() {
	var costs []com.Cost
	for _, wavelength := range []float64{2, 5, 13} {
		k := 2 * math.Pi / wavelength
		costs = append(costs, com.FromProblem(optimize.Problem{
			Func: func(x []float64) float64 { return 1 - math.Cos(k*(x[0]-7)) },
			Grad: func(gradient, x []float64) { gradient[0] = k * math.Sin(k*(x[0]-7)) },
		}))
	}
	result, err := com.Minimize(context.Background(), costs, []float64{4.62}, com.Settings{MinStep: 1e-5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f m (%s)\n", result.X[0], result.Stop)
	// Output: 7.000 m (step below threshold)
}
