package potentials

import (
	"github.com/comlmp/comlmp/crystal"
)

// softSpheres is the general potential of elements, alloys and whatever else is not ionic. Atoms
// repel inside the sum of their radii and attract weakly beyond it, and small charges that follow
// the electronegativities make unlike atoms neighbours.
type softSpheres struct {
	elements   []crystal.Element
	charges    []float64
	meanRadius float64
}

func newSoftSpheres(elements []crystal.Element, counts []int) softSpheres {
	m := softSpheres{elements: elements}
	var radii, electronegativities []float64
	for _, e := range elements {
		radii = append(radii, elementTable[e].radius)
		electronegativities = append(electronegativities, elementTable[e].electronegativity)
	}
	m.meanRadius = meanOverAtoms(radii, counts)
	mean := meanOverAtoms(electronegativities, counts)
	for _, electronegativity := range electronegativities {
		m.charges = append(m.charges, T("mq", 0.7)*(mean-electronegativity))
	}
	return m
}

func (m softSpheres) cutoff() float64 { return max(4, T("mrc", 3.3)*m.meanRadius) }

func (m softSpheres) pair(i, j int) generalPair {
	a, b := elementTable[m.elements[i]], elementTable[m.elements[j]]
	contact := a.radius + b.radius
	strength := T("mA", 1.0)
	cohesion := T("mc", 0.8) * strength
	hump := 0.0
	if formsAnions(m.elements[i]) && formsAnions(m.elements[j]) {
		hump = T("h", 1)
		cohesion *= T("mn", 0.5)
	}
	return generalPair{m.charges[i]*m.charges[j] - cohesion, strength, contact, T("mb", 0.5), hump}
}
