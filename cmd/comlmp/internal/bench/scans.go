package bench

import (
	"hash/fnv"
	"math"
	"math/rand/v2"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/testcase/compound"
	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/search"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

const (
	tube = "CuKa"
	// cellError is the most by which the user's cell lengths are off, relative to the true ones.
	cellError = 0.001
	// strongTexture is a March-Dollase ratio that makes planes lying flat about 60 times stronger
	// than those on edge.
	strongTexture = 0.4
)

// scanCase is a search from a simulated laboratory scan.
type scanCase struct {
	name, compound string
	// flat, unless zero, gives the planes that the grains tend to lie on.
	flat          [3]int
	positionsOnly bool

	// These make a job that has no answer: a formula and cell of something else, or no peaks at all.
	wrongFormula, wrongCell string
	noise                   bool
}

func scanCases() (cases []scanCase) {
	for _, name := range []string{
		"barite", "anhydrite", "calcite", "aragonite", "dolomite", "spinel", "diopside", "halite", "sellaite", "matlockite",
		"titanium-carbide", "tungsten-carbide", "cementite", "pyrite", "scheelite", "triphylite", "fluorapatite",
	} {
		cases = append(cases, scanCase{name: name, compound: name})
	}
	return append(cases,
		scanCase{name: "textured-calcite", compound: "calcite", flat: [3]int{1, 0, 4}, positionsOnly: true},
		scanCase{name: "textured-cristobalite", compound: "cristobalite", flat: [3]int{0, 0, 1}, positionsOnly: true},
		scanCase{name: "wrong-cell", compound: "barite", wrongCell: "7.42,8.61,5.57,90,90,90"},
		scanCase{name: "wrong-formula", compound: "calcite", wrongFormula: "Mg6Si6O18"},
		scanCase{name: "wrong-z", compound: "aragonite", wrongFormula: "Ca3C3O9"},
		scanCase{name: "noise", compound: "pyrite", noise: true},
	)
}

func (c scanCase) solvable() bool { return c.wrongFormula == "" && c.wrongCell == "" && !c.noise }

// task draws the instrument's errors, the counts and the user's cell from the seed and the name.
func (c scanCase) task(seed uint64) (t task, err error) {
	if t.reference, err = compound.Structure(c.compound); err != nil {
		return t, err
	}
	hash := fnv.New64()
	hash.Write([]byte(c.name))
	rng := rand.New(rand.NewPCG(seed, hash.Sum64()))
	scan, err := c.simulate(t.reference, rng)
	if err != nil {
		return t, err
	}
	t.job = search.Job{Formula: t.reference.Formula(), Scan: &scan, PositionsOnly: c.positionsOnly}
	if c.wrongFormula != "" {
		if t.job.Formula, err = crystal.ParseFormula(c.wrongFormula); err != nil {
			return t, err
		}
	}
	if c.wrongCell != "" {
		t.job.Cell, err = crystal.ParseCell(c.wrongCell)
	} else {
		t.job.Cell, err = slightlyOff(t.reference.Cell, rng)
	}
	return t, err
}

func between(rng *rand.Rand, low, high float64) float64 { return low + (high-low)*rng.Float64() }

func (c scanCase) simulate(s crystal.Structure, rng *rand.Rand) (pattern.Scan, error) {
	radiation, err := pattern.ParseRadiation(tube)
	if err != nil {
		return pattern.Scan{}, err
	}
	sim := powder.Simulation{
		Radiation: radiation, Range: xrd.Interval{Low: 10, High: 90}, Step: 0.02,
		Width: between(rng, 0.08, 0.15), Broadening: 0.1, Lorentzian: 0.4, Asymmetry: 0.2, B: 0.7,
		Shift:  powder.Shift{Zero: between(rng, -0.04, 0.04), Displacement: between(rng, -0.04, 0.04)},
		Counts: 5000, Background: 100, Noise: true, Seed: rng.Uint64(),
	}
	if c.flat != [3]int{} {
		sim.Texture, sim.TextureAxis = strongTexture, c.flat
	}
	if c.noise {
		sim.Counts = math.SmallestNonzeroFloat32
	}
	return powder.Simulate(s, sim)
}

// slightlyOff keeps equal lengths equal, as a user who knows the crystal system would.
func slightlyOff(cell crystal.Cell, rng *rand.Rand) (crystal.Cell, error) {
	p := cell.Parameters()
	given := map[float32]float64{}
	for i, length := range p[:3] {
		if given[float32(length)] == 0 {
			given[float32(length)] = math.Round(1e4*length*(1+between(rng, -cellError, cellError))) / 1e4
		}
		p[i] = given[float32(length)]
	}
	return crystal.NewCell(p[0], p[1], p[2], p[3], p[4], p[5])
}
