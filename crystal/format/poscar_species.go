package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
)

// positionLabel returns the first word after the flags of selective dynamics, where F is not fluorine.
func positionLabel(words []string) string {
	if len(words) >= 3 && strings.Trim(strings.ToUpper(words[0]+words[1]+words[2]), "TF") == "" {
		words = words[3:]
	}
	if len(words) == 0 {
		return ""
	}
	return words[0]
}

// species returns an element for each count. Without a line of names it takes the user's word, then
// symbols after the positions, then the title.
func (p *poscar) species(given []crystal.Element) ([]crystal.Element, error) {
	switch {
	case p.names != nil:
		if species := allSpecies(p.names); species != nil {
			return species, nil
		}
		if given == nil {
			return nil, fmt.Errorf("the species %.60q are not all elements; name them with --elements", strings.Join(p.names, " "))
		}
	case given == nil:
		for _, species := range [][]crystal.Element{p.labelledSpecies(), p.titleSpecies()} {
			if len(species) == len(p.counts) {
				return species, nil
			}
		}
		return nil, fmt.Errorf("this VASP 4 file does not name its %d species; give them in order, as in --elements Si,O", len(p.counts))
	}
	if len(given) != len(p.counts) {
		return nil, fmt.Errorf("--elements names %d elements, but the file has %d species; give one for each", len(given), len(p.counts))
	}
	return given, nil
}

func allSpecies(names []string) (species []crystal.Element) {
	for _, name := range names {
		e, ok := speciesOf(name)
		if !ok {
			return nil
		}
		species = append(species, e)
	}
	return species
}

func (p *poscar) labelledSpecies() (species []crystal.Element) {
	labelled := allSpecies(p.labels)
	for _, n := range p.counts {
		if labelled == nil || len(slices.Compact(labelled[:n])) != 1 {
			return nil
		}
		species, labelled = append(species, labelled[0]), labelled[n:]
	}
	return species
}

// titleSpecies reads a title that is a list of symbols, or a formula in the proportions of the counts.
func (p *poscar) titleSpecies() []crystal.Element {
	words := strings.Fields(p.Title)
	if !slices.ContainsFunc(words, func(word string) bool { _, err := crystal.ParseElement(word); return err != nil }) {
		return allSpecies(words)
	}
	formula, err := crystal.ParseFormula(p.Title)
	if err != nil || len(formula) != len(p.counts) {
		return nil
	}
	for i, term := range formula {
		if term.Count*len(p.Positions) != p.counts[i]*formula.Len() {
			return nil
		}
	}
	return formula.Elements()
}
