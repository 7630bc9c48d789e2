package symmetry

import (
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/internal/spacegroup"
)

// SpaceGroup is a space group as it acts on the fractional coordinates of one cell.
type SpaceGroup struct {
	// Number is that of International Tables, and Symbol is as in "P2_1/n".
	Number int    `json:"number"`
	Symbol string `json:"symbol"`
	// Operations include the centring. The first is the identity.
	Operations []Operation `json:"operations"`
}

// Lookup returns the setting that a Hermann–Mauguin symbol or a number stands for, or the standard
// one if it stands for several.
func Lookup(symbol string) (SpaceGroup, error) {
	settings, err := spacegroup.Lookup(symbol)
	if err != nil {
		return SpaceGroup{}, err
	}
	return newSpaceGroup(settings[0], settings[0].Group()), nil
}

func newSpaceGroup(s spacegroup.Setting, operations spacegroup.Group) SpaceGroup {
	g := SpaceGroup{Number: s.Number, Symbol: strings.ReplaceAll(s.Short(), " ", "")}
	for _, o := range operations {
		g.Operations = append(g.Operations, Operation(o))
	}
	return g
}

func (g SpaceGroup) group() spacegroup.Group {
	operations := make(spacegroup.Group, len(g.Operations))
	for i, o := range g.Operations {
		operations[i] = spacegroup.Operation(o)
	}
	return operations
}

// Orbit returns the distinct images of a site, the site itself first. Images within merge Å of each
// other are one: the site is then moved onto the special position between them.
func (g SpaceGroup) Orbit(cell crystal.Cell, site crystal.Frac, merge float64) []crystal.Frac {
	return g.group().Orbit(cell, site, merge)
}
