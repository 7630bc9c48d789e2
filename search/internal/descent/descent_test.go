package descent

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"
)

func rosenbrock(x, gradient []float64) (float64, error) {
	functions.ExtendedRosenbrock{}.Grad(gradient, x)
	return functions.ExtendedRosenbrock{}.Func(x), nil
}

func TestFollowsACurvedValley(t *testing.T) {
	x := []float64{0.2, 1, 0.5, 0, 2, 1}
	end, err := Minimize(rosenbrock, x, 1e-6, 500)
	if err != nil || !end.Converged || !floats.EqualApprox(x, []float64{1, 1, 1, 1, 1, 1}, 1e-4) {
		t.Errorf("ended at %v with %+v, %v", x, end, err)
	}
}

func TestLeavesAHilltopForTheNearestBasin(t *testing.T) {
	x := []float64{0.01, -0.02, 0.01}
	end, err := Minimize(func(x, gradient []float64) (value float64, _ error) {
		for i, v := range x {
			value, gradient[i] = value+math.Cos(v), -math.Sin(v)
		}
		return value, nil
	}, x, 1e-6, 200)
	if err != nil || !end.Converged || !floats.EqualApprox(x, []float64{math.Pi, -math.Pi, math.Pi}, 1e-4) {
		t.Errorf("ended at %v with %+v, %v", x, end, err)
	}
}

func TestKeepsToItsLimitAndPassesOnErrors(t *testing.T) {
	calls, broken := 0, errors.New("broken")
	cost := func(x, gradient []float64) (float64, error) {
		if calls++; calls > 7 {
			return 0, broken
		}
		return rosenbrock(x, gradient)
	}
	x := []float64{-1.2, 1, 0}
	end, err := Minimize(cost, x, 1e-6, 5)
	if err != nil || end.Converged || calls != 5 || end.Value != (functions.ExtendedRosenbrock{}).Func(x) {
		t.Errorf("%+v, %v after %d calls", end, err, calls)
	}
	if _, err := Minimize(cost, x, 1e-6, 5); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}
