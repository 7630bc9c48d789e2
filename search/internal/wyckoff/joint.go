package wyckoff

import (
	"math"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/search/internal/intensity"
)

// MostScans is one of X-rays and one of neutrons.
const MostScans = 2

// corrections has that of each scan.
type corrections [MostScans]intensity.Correction

var typical = corrections{intensity.Typical, intensity.Typical}

func (c *corrections) surprise() (sum float64) {
	for _, one := range c {
		sum += one.Surprise()
	}
	return sum
}

// withoutKinds has no adjustments, for atoms whose species have changed.
func (c corrections) withoutKinds() corrections {
	for k := range c {
		clear(c[k].Kinds[:])
	}
	return c
}

// joint is the misfit of all scans as one number, whose logarithm is the weighted mean of theirs.
type joint struct {
	parts []*intensity.Misfit
	// shares are the weights, which sum to 1.
	shares []float64
	// values and pulls are each part's at the last evaluate, the second by atom.
	values [MostScans]float64
	pulls  [MostScans][]crystal.Cart
}

func (j *joint) reflections() (n int) {
	for _, part := range j.parts {
		n += part.Reflections()
	}
	return n
}

func (j *joint) combine(values *[MostScans]float64) float64 {
	if len(j.parts) == 1 {
		return values[0]
	}
	product := 1.0
	for k, share := range j.shares {
		product *= math.Pow(values[k]+misfitFloor, share)
	}
	return product - misfitFloor
}

// evaluate returns the misfit. With withPulls, it leaves each part's term of the gradient in pulls.
func (j *joint) evaluate(atoms []intensity.Atom, c *corrections, withPulls bool) float64 {
	for k, part := range j.parts {
		var pulls []crystal.Cart
		if withPulls {
			j.pulls[k] = resized(j.pulls[k], len(atoms))
			pulls = j.pulls[k]
		}
		part.Correct(c[k])
		j.values[k] = part.Evaluate(atoms, pulls)
	}
	misfit := j.combine(&j.values)
	for k := 0; withPulls && len(j.parts) > 1 && k < len(j.parts); k++ {
		for i, pull := range j.pulls[k] {
			j.pulls[k][i] = pull.Scale(j.shares[k] * (misfit + misfitFloor) / (j.values[k] + misfitFloor))
		}
	}
	return misfit
}

// with returns the misfit that the atoms of the last evaluate would have with these further ones.
func (j *joint) with(atoms []intensity.Atom) float64 {
	var values [MostScans]float64
	for k, part := range j.parts {
		values[k] = part.With(atoms)
	}
	return j.combine(&values)
}

func (j *joint) expectMore(counts []int) {
	for _, part := range j.parts {
		part.ExpectMore(counts)
	}
}

// refit returns the corrections that suit the atoms of the last evaluate, if all scans together have this weight.
func (j *joint) refit(weight float64) corrections {
	c := typical
	for k, part := range j.parts {
		c[k] = part.Refit(weight*j.shares[k], misfitFloor)
	}
	return c
}

// refitKinds is like refit, for the adjustments of the kinds of atom.
func (j *joint) refitKinds(atoms []intensity.Atom, weight float64) corrections {
	c := typical
	for k, part := range j.parts {
		c[k] = part.RefitKinds(atoms, weight*j.shares[k], misfitFloor)
	}
	return c
}
