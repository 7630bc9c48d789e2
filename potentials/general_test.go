package potentials_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
	"github.com/comlmp/comlmp/potentials"
)

func TestGuessedOxidationStates(t *testing.T) {
	for text, want := range map[string]string{
		"Mg2SiO4": "Mg2+ Si4+ O2-", "BaSO4": "Ba2+ S6+ O2-", "CaSO3": "Ca2+ S4+ O2-", "La2O2S": "La3+ O2- S2-",
		"Fe3O4": "Fe2.67+ O2-", "Pb3O4": "Pb2.67+ O2-", "LiFePO4": "Li+ Fe2+ P5+ O2-", "FeTiO3": "Fe2+ Ti4+ O2-",
		"YBa2Cu3O7": "Y3+ Ba2+ Cu2.33+ O2-", "KMnO4": "K+ Mn7+ O2-", "KClO4": "K+ Cl7+ O2-", "KIO3": "K+ I5+ O2-",
		"NaNO3": "Na+ N5+ O2-", "NaHCO3": "Na+ H+ C4+ O2-", "(NH4)2SO4": "N3- H+ S6+ O2-", "Mg(OH)2": "Mg2+ O2- H+",
		"Ca5(PO4)3Cl": "Ca2+ P5+ O2- Cl-", "LiAlH4": "Li+ Al3+ H-", "PbTe": "Pb2+ Te2-", "GaAs": "Ga3+ As3-",
		"TiC": "Ti4+ C4-", "Mg2Si": "Mg2+ Si4-", "CuFeS2": "Cu+ Fe3+ S2-", "CfF3": "Cf3+ F-",
		"MgCoNiCuZnO5": "Mg2+ Co2+ Ni2+ Cu2+ Zn2+ O2-",
		"Cu":           "", "S8": "", "Ar": "", "Ni3Al": "", "Fe3C": "", "WC": "", "MoSi2": "", "MgB2": "", "FeS2": "", "NaCl3": "",
	} {
		spec := choose(t, "auto", formula(t, text))
		if _, got, _ := strings.Cut(spec.Describe(), "ions "); got != want || !spec.General() {
			t.Errorf("%s: %s, want %q", text, spec.Describe(), want)
		}
	}
}

func TestGivenOxidationStates(t *testing.T) {
	for _, c := range [][3]string{
		{"FeTiO3", "Fe=3", "Fe3+ Ti3+ O2-"},
		{"FeS2", "Fe2+, S-", "Fe2+ S-"},
		{"Fe3O4", "Fe=8/3,O=-2", "Fe2.67+ O2-"},
		{"Fe3O4", "Fe:+2.67", "Fe2.67+ O2-"},
		{"SiO2", "Si=4", "Si4+ O2-"},
		{"NaCl", "none", "soft spheres"},
		{"NaCl", "Na=0,Cl=0", "soft spheres"},
		{"NaCl", "Na=2,Cl=-1", "do not make NaCl neutral"},
		{"NaCl", "K=1", "has no K"},
		{"NaCl", "Na=1,Na=1", "has one already"},
		{"NaCl", "Na", "cannot read"},
		{"NaCl", "Na=1/0", "cannot read"},
		{"NaCl", "Xx=1", "unknown element"},
		{"NaCl", "Na=99", "impossible"},
		{"NaClAr", "Ar=0", "neutral atoms"},
	} {
		spec, err := potentials.Choose("auto", formula(t, c[0]), potentials.Options{OxidationStates: c[1]})
		got := spec.Describe()
		if fault.IsInput(err) {
			got = err.Error()
		}
		if !strings.Contains(got, c[2]) {
			t.Errorf("%s with %s: %q, %v; want %q", c[0], c[1], got, err, c[2])
		}
	}
}

func shortestBond(s crystal.Structure) float64 {
	shortest := math.Inf(1)
	for _, n := range slices.Concat(s.Neighbours(3.5)...) {
		shortest = min(shortest, n.Distance)
	}
	return shortest
}

// With -v, this prints the table of docs/potentials.md.
func TestGeneralPotentialKeepsKnownStructures(t *testing.T) {
	// It cannot hold these, for the reasons that the docs give, but must keep their strongest bonds.
	distorted := []string{"aragonite", "brucite"}
	keeps := func(name string, s crystal.Structure) {
		relaxed, _, moved := relax(t, s, choose(t, "general", s.Formula()).Exact())
		before, after := shortestBond(s), shortestBond(relaxed)
		t.Logf("%-12s moved %.2f Å, shortest bond %.2f → %.2f Å", name, moved, before, after)
		if moved > 0.15 && !slices.Contains(distorted, name) || math.Abs(after/before-1) > 0.06 {
			t.Errorf("%s is not kept", name)
		}
	}
	for _, name := range slices.Concat(distorted, strings.Fields(`barite anhydrite calcite nitratine xenotime triphylite diopside
		spinel magnetite halite fluorite MgF2 sphalerite pyrite TiC WC SiC cementite MgZn2 copper`)) {
		keeps(name, mineral(t, name))
	}
	for _, name := range strings.Fields("perovskite forsterite zircon brookite anatase corundum") {
		keeps(name, read(t, testenv.Shared(t, "cases", "reference", name+".extxyz")))
	}
}

func TestEveryElementHasAGeneralPotential(t *testing.T) {
	const oxygen, nickel crystal.Element = 8, 28
	s := crystal.Structure{Cell: crystal.Cell{{25, 0, 0}, {0, 25, 0}, {0, 0, 25}}, Elements: []crystal.Element{oxygen}}
	in := load(t, s, choose(t, "general", s.Formula()).Exact())
	for e := crystal.Element(1); e <= 98; e++ {
		for _, rest := range [][]crystal.Element{{e, oxygen, oxygen, oxygen}, {nickel, nickel, nickel, nickel}} {
			s.Elements = append([]crystal.Element{e}, rest...)
			testenv.Check(t, in.Load(s, choose(t, "general", s.Formula()).Exact()))
			at := func(r float64) float64 {
				energy, _ := evaluate(t, in, []float64{0, 0, 0, 12, 0, 0, 0, 12, 0, 0, 0, 12, r, 0, 0})
				return energy
			}
			if overlap := at(0); overlap < at(0.5) || at(0.5) < at(2) || overlap > 150 {
				t.Errorf("%v: energies %v, %v and %v at 0, 0.5 and 2 Å", s.Formula(), overlap, at(0.5), at(2))
			}
		}
	}
}
