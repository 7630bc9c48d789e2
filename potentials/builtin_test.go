package potentials_test

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/format"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/potentials"
)

// forEachModel visits every form of every built-in potential, with a structure that suits it.
func forEachModel(t *testing.T, visit func(t *testing.T, s crystal.Structure, m lmp.Model)) {
	for _, c := range [][2]string{
		{"tersoff", "silicon"}, {"tersoff", "SiC"}, {"tsuneyuki", "quartz"}, {"bks", "quartz"},
		{"general", "brucite"}, {"general", "anhydrite"}, {"general", "cementite"},
	} {
		s := mineral(t, c[1])
		spec := choose(t, c[0], s.Formula())
		t.Run(c[0]+" "+c[1]+" exact", func(t *testing.T) { visit(t, s, spec.Exact()) })
		t.Run(c[0]+" "+c[1]+" fast", func(t *testing.T) { visit(t, s, spec.Fast()) })
	}
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	forEachModel(t, func(t *testing.T, s crystal.Structure, m lmp.Model) {
		in := load(t, s, m)
		for _, noise := range []float64{0.1, 2} {
			x := shaken(s, noise)
			_, gradient := evaluate(t, in, x)
			want := fd.Gradient(nil, func(x []float64) float64 { e, _ := evaluate(t, in, x); return e },
				x, &fd.Settings{Formula: fd.Central, Step: 1e-6})
			if worst := floats.Distance(gradient, want, math.Inf(1)); worst > 0.02*floats.Norm(want, math.Inf(1)) {
				t.Errorf("noise %v: off by %v eV/Å of %v", noise, worst, floats.Norm(want, math.Inf(1)))
			}
		}
	})
}

func TestOverlappingAtomsRepel(t *testing.T) {
	forEachModel(t, func(t *testing.T, s crystal.Structure, m lmp.Model) {
		in := load(t, s, m)
		apart, _ := evaluate(t, in, s.Coordinates())
		for j := 1; j < s.Len(); j++ {
			for _, r := range []float64{0, 1e-7, 0.05, 0.4} {
				x := s.Coordinates()
				copy(x[3*j:], x[:3])
				x[3*j] += r
				energy, gradient := evaluate(t, in, x)
				isTable := m.Files[s.Elements[0].String()+"-"+s.Elements[0].String()+".table"] != ""
				if energy < apart+5 || isTable && slices.Max(gradient) > 100 {
					t.Fatalf("atom %d at %v Å from the first: energy %+v, gradient %v", j, r, energy-apart, slices.Max(gradient))
				}
			}
		}
		if heap, _ := evaluate(t, in, make([]float64, 3*s.Len())); heap < apart {
			t.Errorf("a heap of all atoms has the energy %v", heap)
		}
	})
}

// The energies per atom are those of Tersoff (1989) and of Adachi et al.
func TestPublishedEnergies(t *testing.T) {
	diamond := func(e crystal.Element, a float64) crystal.Structure {
		cell := crystal.Cell{{0, a / 2, a / 2}, {a / 2, 0, a / 2}, {a / 2, a / 2, 0}}
		return crystal.Structure{Cell: cell, Elements: []crystal.Element{e, e}, Positions: []crystal.Frac{{}, {0.25, 0.25, 0.25}}}
	}
	expect := func(s crystal.Structure, want float64) {
		_, energy, _ := relax(t, s, choose(t, "auto", s.Formula()).Exact())
		if got := energy / float64(s.Len()); math.Abs(got-want) > 0.001 {
			t.Errorf("%v: %.4f eV/atom, want %.4f", s.Formula(), got, want)
		}
	}
	expect(diamond(14, 5.431), -4.6296)
	expect(diamond(32, 5.657), -3.85)
	expect(diamond(6, 3.566), -7.37)
	expect(mineral(t, "quartz"), -53.649/3)
	expect(read(t, testenv.Shared(t, "cases", "reference", "cristobalite.extxyz")), -53.485/3)
}

func TestFastFormsKeepTheMinima(t *testing.T) {
	for _, c := range [][2]string{{"tersoff", "silicon"}, {"tsuneyuki", "quartz"}, {"bks", "quartz"}} {
		s := mineral(t, c[1])
		spec := choose(t, c[0], s.Formula())
		exact, _, _ := relax(t, s, spec.Exact())
		if _, _, moved := relax(t, exact, spec.Fast()); moved > 0.1 {
			t.Errorf("%s: the minimum moves by %.2f Å", c[0], moved)
		}
	}
}

func TestTersoffMatchesTheFileOfLAMMPS(t *testing.T) {
	file := stockFile(t, "SiCGe.tersoff")
	for text, labels := range map[string]string{"Si8": "Si(D)", "C8": "C", "Ge8": "Ge", "Si4C4": "Si(D) C", "Ge5Si3": "Ge Si(D)"} {
		s, f := mineral(t, "silicon"), formula(t, text)
		s.Elements = f.Atoms()
		if text == "C8" {
			s.Cell = crystal.Cell{{3.6, 0, 0}, {0, 3.6, 0}, {0, 0, 3.6}}
		}
		stock := lmp.Model{Elements: f.Elements(), Commands: []string{"pair_style tersoff", "pair_coeff * * " + file + " " + labels}}
		x, spec := shaken(s, 0.15), choose(t, "tersoff", f)
		want, wantGradient := evaluate(t, load(t, s, stock), x)
		for _, m := range []lmp.Model{spec.Exact(), spec.Fast()} {
			// The file rounds its mixed parameters to four decimals.
			if energy, gradient := evaluate(t, load(t, s, m), x); math.Abs(energy-want) > 0.01 || !floats.EqualApprox(gradient, wantGradient, 0.03) {
				t.Errorf("%s, %s: energy %v, want %v", text, m.Commands[0], energy, want)
			}
		}
	}
}

func TestTsuneyukiMatchesPymatgensEwaldSum(t *testing.T) {
	s := mineral(t, "quartz")
	s = s.WithCoordinates(shaken(s, 0.05))
	path := filepath.Join(t.TempDir(), "POSCAR")
	testenv.Check(t, format.WriteFile(path, format.Frame{Structure: s}))
	var want float64
	testenv.Check(t, json.Unmarshal(testenv.RunPython(t, `
import math, sys
from pymatgen.core import Structure
from pymatgen.analysis.ewald import EwaldSummation
s = Structure.from_file(sys.argv[1])
terms = [(8.723566e8, 0.0657, 23.30007), (10721.521, 0.20851, 70.734505), (1756.87095, 0.35132, 214.736287)]
energy = 0
for i, j, _, r in zip(*s.get_neighbor_list(8)):
    a, rho, c = terms[(s[i].specie.Z == 8) + (s[j].specie.Z == 8)]
    energy += (a * math.exp(-r / rho) - c / r**6) / 2
s.add_oxidation_state_by_element({"Si": 2.4, "O": -1.2})
print(energy + EwaldSummation(s).total_energy)`, path), &want))
	if energy, _ := evaluate(t, load(t, s, choose(t, "tsuneyuki", s.Formula()).Exact()), s.Coordinates()); math.Abs(energy-want) > 5e-4 {
		t.Errorf("energy %v, want %v", energy, want)
	}
}

func BenchmarkEvaluate(b *testing.B) {
	for _, c := range []struct {
		name    string
		repeats [3]int
	}{{"silicon", [3]int{2, 2, 2}}, {"quartz", [3]int{2, 2, 1}}, {"barite", [3]int{1, 1, 1}}} {
		s := mineral(b, c.name).Repeat(c.repeats)
		for form, model := range map[string]func(potentials.Spec) lmp.Model{"exact": potentials.Spec.Exact, "fast": potentials.Spec.Fast} {
			b.Run(c.name+"/"+form, func(b *testing.B) {
				in, x := load(b, s, model(choose(b, "auto", s.Formula()))), shaken(s, 0.25)
				for gradient := slices.Clone(x); b.Loop(); {
					_, _ = in.Evaluate(x, gradient)
				}
			})
		}
	}
}
