package potentials

import (
	"fmt"
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/lmp"
)

// buckingham is A·exp(−r/ρ) − C/r⁶, in eV and Å. It falls to −∞ at short range, so inside core the
// pair's total energy, Coulomb's included, goes on as a straight line. Where that is too gentle
// to keep the atoms apart, stiffness·(core − r)² is added.
type buckingham struct{ a, rho, c, core, stiffness float64 }

// silicaPotential has Buckingham terms for Si–Si, Si–O and O–O, and point charges.
type silicaPotential [3]buckingham

// tsuneyuki is from Tsuneyuki, Tsukada, Aoki and Matsui, Phys. Rev. Lett. 61, 869 (1988).
var tsuneyuki = silicaPotential{
	{8.723566e8, 0.0657, 23.30007, 1.6, 0},
	{10721.521, 0.20851, 70.734505, 1.2, 0},
	{1756.87095, 0.35132, 214.736287, 1.9, 0},
}

// bks is from van Beest, Kramer and van Santen, Phys. Rev. Lett. 64, 1955 (1990).
var bks = silicaPotential{
	{0, 1, 0, 1.6, 0},
	{18003.7572, 1 / 4.87318, 133.5381, 1.3, 15},
	{1388.7730, 1 / 2.76, 175, 1.9, 0},
}

var (
	silicaElements = []crystal.Element{silicon, oxygen}
	silicaCharges  = []float64{2.4, -1.2}
)

const (
	// The Buckingham terms end unshifted at silicaCutoff, which gives the energies of Adachi et al.
	silicaCutoff = 8.0
	// ewaldSplit, in 1/Å, leaves 2e-6 of the Coulomb energy beyond silicaCutoff.
	ewaldSplit = 0.42

	// The fast form has a damped shifted force, with α in 1/Å. A shorter one searches worse.
	fastSilicaCutoff  = 5.5
	fastSilicaDamping = 0.25
)

// shortRanged returns the pair energy of two types, less the long-ranged part for this α.
func (p silicaPotential) shortRanged(i, j int, alpha float64) radial {
	b, coulomb := p[i+j], coulombConstant*silicaCharges[i]*silicaCharges[j]
	total := radial(func(r float64) float64 {
		return b.a*math.Exp(-r/b.rho) - b.c/(r*r*r*r*r*r) + coulomb/r
	}).withCore(b.core, b.stiffness)
	return func(r float64) float64 { return total(r) - coulomb*screened(alpha, r) }
}

func (p silicaPotential) exact() lmp.Model {
	m := lmp.Model{Elements: silicaElements, Charges: silicaCharges, Commands: []string{"pair_style table spline 4000 ewald"}}
	addTables(&m, func(i, j int) pairTable { return tabulateEnergy(p.shortRanged(i, j, ewaldSplit), silicaCutoff) })
	m.Commands = append(m.Commands, "kspace_style ewald 1e-6", fmt.Sprint("kspace_modify gewald ", ewaldSplit))
	return m
}

func (p silicaPotential) fast() lmp.Model {
	m := lmp.Model{Elements: silicaElements, Commands: []string{"pair_style table linear 2000"}}
	addTables(&m, func(i, j int) pairTable {
		return tabulateEnergy(p.shortRanged(i, j, fastSilicaDamping).withShiftedForce(fastSilicaCutoff), fastSilicaCutoff)
	})
	return m
}

// plain is the published form, with no core.
func (p silicaPotential) plain() lmp.Model {
	m := lmp.Model{Elements: silicaElements, Charges: silicaCharges}
	m.Commands = []string{fmt.Sprint("pair_style buck/coul/long ", silicaCutoff), "pair_modify table 0"}
	for k, types := range []string{"1 1", "1 2", "2 2"} {
		m.Commands = append(m.Commands, fmt.Sprintf("pair_coeff %s %v %v %v", types, p[k].a, p[k].rho, p[k].c))
	}
	m.Commands = append(m.Commands, "kspace_style ewald 1e-8")
	return m
}
