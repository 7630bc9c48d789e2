package indexing

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/powder/internal/numeric"
)

const (
	// occamWeight tempers the price of parameters: crystals are nearly symmetric more often than an even prior says.
	occamWeight = 0.75
	// Mean edges scatter about usualEdge Å, and the edges of a cell about their mean, by edgeDoubt in the logarithm.
	usualEdge, edgeDoubt = 7.0, 0.45
	// A simple formula has a smaller cell than that, with about usualUnits of it.
	usualUnits = 4
)

// volume is that of the primitive cell.
func (c *candidate) volume() float64 { return 1 / math.Sqrt(c.g.determinant()) / c.points() }

// prior is the logarithm of the prior chance of a cell within the uncertainties of this one.
func (p *pattern) prior(c *candidate, e *equations) float64 {
	const (
		edgeRange, angleRange = 3.0, 1.0 // of ln a*² and of 2 cos α*
		// Most instruments are aligned to this share of ShiftDoubt.
		aligned, alignedShare = 0.3, 0.7
	)
	n, sizes := e.size-2, c.sizes()
	chance := frequency[c.bravais] * systems[c.system].settings
	for k := range n {
		width := edgeRange
		if k >= 3 {
			width = angleRange
		}
		chance *= math.Sqrt(2*math.Pi) / (e.normal[k][k] * width * sizes[k])
	}
	zero := numeric.Square(c.shift[0]/p.ShiftDoubt[0]) / 2
	chance *= alignedShare/aligned*math.Exp(-zero/(aligned*aligned)) + (1-alignedShare)*math.Exp(-zero)
	chance /= e.normal[n][n] * p.ShiftDoubt[0] * e.normal[n+1][n+1] * p.ShiftDoubt[1]
	return occamWeight*math.Log(chance) - numeric.Square(c.shift[1]/p.ShiftDoubt[1])/2 + p.shapePrior(c.primitive()) + p.densityPrior(c.volume())
}

// shapePrior counts against a reduced cell that is very large, small, long or flat.
func (p *Problem) shapePrior(cell crystal.Cell) float64 {
	mean, usual := math.Cbrt(cell[0].Norm()*cell[1].Norm()*cell[2].Norm()), usualEdge
	if unit := math.Sqrt(p.UnitVolume[0] * p.UnitVolume[1]); unit > 0 {
		usual = min(usual, math.Cbrt(usualUnits*unit))
	}
	squares := numeric.Square(math.Log(mean / usual))
	for _, edge := range cell {
		squares += numeric.Square(math.Log(edge.Norm() / mean))
	}
	return -squares / (2 * edgeDoubt * edgeDoubt)
}

// densityPrior counts against a volume that holds no whole number of formula units.
func (p *Problem) densityPrior(volume float64) float64 {
	// Shared sites can put a fraction of the formula as written in a cell, so no volume is ruled out.
	const between, tooSmall = -3, -8
	low, high := p.UnitVolume[0], p.UnitVolume[1]
	switch {
	case low == 0 || math.Floor(volume/low)*high >= volume:
		return 0
	case volume < low:
		return tooSmall
	}
	return between
}
