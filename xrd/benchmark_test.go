package xrd

import (
	"math/rand/v2"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/xrd/internal/fourier"
)

func BenchmarkCrystallinity(b *testing.B) {
	silica := func(n int) crystal.Formula {
		return crystal.Formula{{Element: 14, Count: n}, {Element: 8, Count: 2 * n}}
	}
	cases := []struct {
		name    string
		cell    [6]float64
		formula crystal.Formula
		within  Interval
	}{
		{"Si64", [6]float64{10.862, 10.862, 10.862, 90, 90, 90}, crystal.Formula{{Element: 14, Count: 64}}, Interval{20, 60}},
		{"quartz36", [6]float64{9.832, 9.832, 5.4054, 90, 90, 120}, silica(12), Interval{20, 45}},
		{"cristobalite48", [6]float64{9.9434, 9.9434, 6.9223, 90, 90, 90}, silica(16), Interval{20, 45}},
		{"coesite48", [6]float64{7.1356, 12.3692, 7.1736, 90, 120.34, 90}, silica(16), Interval{10, 100}},
		{"forsterite28", [6]float64{4.752, 10.193, 5.977, 90, 90, 90},
			crystal.Formula{{Element: 12, Count: 8}, {Element: 14, Count: 4}, {Element: 8, Count: 16}}, Interval{10, 90}},
		{"zincite4", [6]float64{3.25, 3.25, 5.207, 90, 90, 120},
			crystal.Formula{{Element: 30, Count: 2}, {Element: 8, Count: 2}}, Interval{10, 140}},
		{"Si512", [6]float64{21.724, 21.724, 21.724, 90, 90, 90}, crystal.Formula{{Element: 14, Count: 512}}, Interval{20, 60}},
		{"quartz432", [6]float64{19.664, 19.664, 16.2162, 90, 90, 120}, silica(144), Interval{20, 45}},
	}
	paths := []struct {
		name string
		sum  func(fourier.Problem) fourier.Sum
	}{{"portable", fourier.Portable}, {"double", fourier.Double}, {"single", fourier.Single}}
	for _, c := range cases {
		cell, _ := crystal.NewCell(c.cell[0], c.cell[1], c.cell[2], c.cell[3], c.cell[4], c.cell[5])
		o := Observation{Wavelength: 1.541, Range: c.within, Windows: []Window{{Interval: Interval{25, 35}}}}
		x := randomCoordinates(rand.New(rand.NewPCG(1, 1)), c.formula.Len())
		grad := make([]float64, len(x))
		for _, path := range paths {
			b.Run(c.name+"/"+path.name, func(b *testing.B) {
				cost, err := NewCrystallinity(cell, c.formula.Atoms(), o, func(s *settings) { s.newSum = path.sum })
				if err != nil {
					b.Fatal(err)
				}
				for b.Loop() {
					cost.Evaluate(x, grad)
				}
				b.ReportMetric(float64(len(cost.squares)), "reflections")
			})
		}
	}
}
