// Package compound holds the known structures by which benchmarks are judged.
package compound

import (
	_ "embed"
	"fmt"

	"github.com/pelletier/go-toml/v2"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
)

//go:embed compounds.toml
var table []byte

type entry struct {
	Group, Cell string
	Sites       []string
}

// Structure returns every atom in the conventional cell of a compound of compounds.toml.
func Structure(name string) (crystal.Structure, error) {
	var entries map[string]entry
	if err := toml.Unmarshal(table, &entries); err != nil {
		return crystal.Structure{}, err
	}
	e, ok := entries[name]
	if !ok {
		return crystal.Structure{}, fmt.Errorf("no compound %q", name)
	}
	return e.expand()
}

func (e entry) expand() (s crystal.Structure, err error) {
	group, err := symmetry.Lookup(e.Group)
	if err != nil {
		return s, err
	}
	if s.Cell, err = crystal.ParseCell(e.Cell); err != nil {
		return s, err
	}
	for _, site := range e.Sites {
		var symbol string
		var f crystal.Frac
		if _, err := fmt.Sscan(site, &symbol, &f[0], &f[1], &f[2]); err != nil {
			return s, fmt.Errorf("site %q: %w", site, err)
		}
		element, err := crystal.ParseElement(symbol)
		if err != nil {
			return s, err
		}
		for _, position := range group.Orbit(s.Cell, f, 0.01) {
			s.Elements, s.Positions = append(s.Elements, element), append(s.Positions, position)
		}
	}
	return s, nil
}
