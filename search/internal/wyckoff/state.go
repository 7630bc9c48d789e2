package wyckoff

import (
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// site is an atom of the asymmetric unit.
type site struct {
	species int
	*position
	at crystal.Cart
	// strain is that of its restraints at the last minimum.
	strain float64
}

// state is a structure in one model.
type state struct {
	*model
	sites      []site
	correction corrections
	// misfit, the mean strain of an atom and the score are those of the last minimum.
	misfit, strain, score float64
}

func (s *state) clone() *state {
	c := *s
	c.sites = slices.Clone(s.sites)
	return &c
}

// distance returns that from a point to the nearest atom of a site.
func (m *model) distance(s *site, from crystal.Cart) float64 {
	nearest := math.Inf(1)
	for _, o := range s.images {
		nearest = min(nearest, m.shortest(o.apply(&s.at).Sub(from)).Norm())
	}
	return nearest
}

// parameters counts the free coordinates.
func (s *state) parameters() (n int) {
	for _, site := range s.sites {
		n += len(site.axes)
	}
	return n
}

// structure returns every atom of the primitive cell, by species.
func (s *state) structure() crystal.Structure {
	out := crystal.Structure{Cell: s.cell}
	for species := range s.Species {
		for _, site := range s.sites {
			for i := 0; site.species == species && i < len(site.images); i++ {
				out.Elements = append(out.Elements, s.Species[species].Element())
				out.Positions = append(out.Positions, s.cell.Frac(site.images[i].apply(&site.at)))
			}
		}
	}
	return out
}

// weights turn a misfit, a strain and a number of parameters into a score: the logarithm of the odds
// against a structure. Errors of unknown size make the misfit count by its logarithm.
type weights struct{ misfit, strain float64 }

const (
	// misfitFloor is the misfit below which a better fit tells nothing more.
	misfitFloor = 0.003
	// parameterCost is what a free coordinate must gain.
	parameterCost = 1.0
	// The odds against a set of Wyckoff positions and against a space group are rough, and count in part.
	oddityWeight, rarityWeight = 0.7, 0.5
	// Shared sites have mean sizes and charges, which ease the strain. So the odds against contents count more than once.
	contentsWeight = 1.6
	// Peaks that a group forbids are mostly weak, and so tell more than the misfit shows.
	forbiddenWeight = 0.5
	// strayWeight turns the intensity that a cell leaves unexplained into a misfit.
	strayWeight = 0.7
	// The errors of neighbouring intensities are related, so only trustedShare of them counts.
	trustedShare = 0.7
	// The strain of a mean atom counts strainWeight times the root of their number: the fewer the data,
	// the more the chemistry leads.
	strainWeight = 3.5
	// Even a handful of intensities must outweigh the strain of a simple packing that misses them.
	leastMisfitWeight = 2
)

func newWeights(observations float64) weights {
	n := trustedShare * observations
	return weights{misfit: max(n/2, leastMisfitWeight), strain: strainWeight * math.Sqrt(n)}
}

func (s *state) rescore() {
	s.score = s.weights.misfit*math.Log(s.misfit+misfitFloor+strayWeight*s.Unexplained) + s.weights.strain*(s.strain+s.strainOffset) +
		parameterCost*float64(s.parameters()) + oddityWeight*s.oddity() + s.correction.surprise() + s.surprise
}
