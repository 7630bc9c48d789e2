package potentials

import "github.com/comlmp/comlmp/crystal"

// softSpheres is the general potential of elements, alloys and whatever else is not ionic. Atoms
// repel inside the sum of their radii. A metal attracts weakly beyond that, while two non-metals
// are either bonded or well apart. Charges equal to the electronegativity below the mean make
// unlike atoms neighbours.
type softSpheres struct {
	elements   []crystal.Element
	charges    []float64
	meanRadius float64
}

const (
	// sphereWidth is in Å, and metallicCohesion is a share of the repulsion at contact.
	sphereWidth      = 0.5
	metallicCohesion = 0.8
)

func newSoftSpheres(elements []crystal.Element, counts []int) softSpheres {
	var radii, electronegativities []float64
	for _, e := range elements {
		radii = append(radii, elementTable[e].radius)
		electronegativities = append(electronegativities, elementTable[e].electronegativity)
	}
	m := softSpheres{elements: elements, meanRadius: weightedMean(radii, counts)}
	mean := weightedMean(electronegativities, counts)
	for _, electronegativity := range electronegativities {
		m.charges = append(m.charges, mean-electronegativity)
	}
	return m
}

// cutoff takes in the second neighbours of a close packing.
func (m softSpheres) cutoff() float64 { return max(4, 3.3*m.meanRadius) }

func (m softSpheres) pair(i, j int) generalPair {
	a, b := m.elements[i], m.elements[j]
	p := generalPair{
		coulomb: m.charges[i] * m.charges[j], repulsion: 1,
		contact: elementTable[a].radius + elementTable[b].radius, width: sphereWidth,
	}
	switch {
	case isWeakAnion(a) && isWeakAnion(b): // these form networks, with several bonds each
		p.barrier, p.coulomb = 1, p.coulomb-metallicCohesion/2
	case formsAnions(a) && formsAnions(b):
		p.barrier = 1
	default:
		p.coulomb -= metallicCohesion
	}
	return p
}
