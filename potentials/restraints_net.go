package potentials

import "math"

// netRestraints join the centres of tetrahedra that share all their corners. Each has four neighbours
// at the length of a link, and all others are well beyond.
type netRestraints struct{ link float64 }

const (
	// bridgeAngle, in degrees, is the usual one at a shared oxygen atom.
	bridgeAngle = 146
	// In units of the link, a neighbour counts as linked up to linkedUpTo, not at all from unlinkedFrom,
	// and is repelled up to apartFrom. A ring of four has a diagonal of 1.41, and a tetrahedron an edge of 1.63.
	linkedUpTo, unlinkedFrom, apartFrom = 1.02, 1.36, 1.55
	// The stiffnesses are those of the number of links, of a link's length, and of the repulsion.
	linkCountStiffness, linkStiffness, apartStiffness = 0.6, 4.5, 0.28
)

// NewNetRestraints returns those for the cations of a framework of tetrahedra without their oxygen
// atoms, and the length of a link between two of them in Å.
func NewNetRestraints(cation Species) (r Restraints, link float64) {
	link = 2 * (cation.bondLength(oxygen) - valenceWidth*math.Log(cation.State()/4)) * math.Sin(bridgeAngle*math.Pi/360)
	return tabulated([]Species{cation}, netRestraints{link}), link
}

func (netRestraints) sum(int) func(float64) float64 {
	return func(links float64) float64 { return linkCountStiffness * softSquare(math.Abs(links-4), 1) }
}

func (m netRestraints) pair(_, _ int) pairRestraint {
	linked := func(r float64) float64 {
		x := min(max((unlinkedFrom-r/m.link)/(unlinkedFrom-linkedUpTo), 0), 1)
		return x * x * (3 - 2*x)
	}
	apart := wall(apartFrom*m.link, apartStiffness)
	repulsion := wall(m.link, linkStiffness).plus(func(r float64) float64 { return apart(r) * (1 - linked(r)) })
	return pairRestraint{linked, repulsion, apartFrom * m.link, 0.85 * m.link}
}
