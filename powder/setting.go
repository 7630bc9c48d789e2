package powder

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
)

// withGivenSites lets each site stand at its first atom in the given structure, and in that order, so that
// the refined table reads like the user's own. It changes nothing if the structure was in another setting.
func withGivenSites(found symmetry.Result, given crystal.Structure) symmetry.Result {
	type match struct {
		symmetry.Site
		atom int
	}
	var matches []match
	for _, site := range found.Sites {
		m := match{site, -1}
		for i := 0; i < given.Len() && m.atom < 0; i++ {
			if given.Elements[i] != site.Element {
				continue
			}
			if image, ok := imageAt(found, site.Position, given.Positions[i]); ok {
				m.Position, m.atom = image, i
			}
		}
		if matches = append(matches, m); m.atom < 0 {
			return found
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.atom, b.atom) })
	found.Sites = nil
	counts := map[crystal.Element]int{}
	for _, m := range matches {
		counts[m.Element]++
		m.Label = m.Element.String() + strconv.Itoa(counts[m.Element])
		found.Sites = append(found.Sites, m.Site)
	}
	return found
}

// imageAt returns the image of a site that lies at a position, if there is one.
func imageAt(found symmetry.Result, site, position crystal.Frac) (crystal.Frac, bool) {
	const slack = 0.01 // Å
	for _, o := range found.Operations {
		var image, miss crystal.Frac
		for i, row := range o.Rotation {
			image[i] = o.Translation[i] + float64(row[0])*site[0] + float64(row[1])*site[1] + float64(row[2])*site[2]
			image[i] += math.Round(position[i] - image[i])
			miss[i] = position[i] - image[i]
		}
		if found.Standard.Cell.Cart(miss).Norm() < found.Shift+slack {
			return image, true
		}
	}
	return site, false
}
