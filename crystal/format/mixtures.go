package format

import (
	"regexp"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/text"
)

// This file reads the names of species that are no single element.

var (
	// hydride is a molecule or ion whose place is that of its one atom beside hydrogen.
	hydride = regexp.MustCompile(`^\(?(?:[HD][23](O)|[HD](O)[HD]|[HD][34](N)|([ONC])[HD]\d?)\)?\d?[+-]?$`)
	// severalElements are "Cu/Ni", "CuNi", "Fe0.5Ni0.5" and "SO4". Labels such as "OW1" and "FeB" are not,
	// nor is "CO3", which may be cobalt in capitals.
	severalElements = regexp.MustCompile(`^[A-Z][a-z]?[\d.+-]* *[/,+] *[\d.]*[A-Z]|^([A-Z][a-z][\d.]*){2,}$|` +
		`^[A-Z][a-z]?\d*\.\d+ *[A-Z]|^\(?(([BNSVW]|Si|As|Cl|Cr|Mo|Se)O[2-4]|CN|SCN|[BP]F[46])\)?\d?[+-]?$`)
	oxoanionOrMetal = regexp.MustCompile(`^(CO[23]?|PO[34])(\d?-)?$`)

	markup       = regexp.MustCompile(`<sup>.*?</sup>|</?su[bp]>`)
	leadingShare = regexp.MustCompile(`^ *([01]?\.\d+|1) *([A-Z(]\S*) *$`)
	shareAfter   = regexp.MustCompile(`([A-Z][a-z]?)(0?\.\d+)[ ,/]*`)
	plusOfSum    = regexp.MustCompile(` \+ |\+ ?([01]?\.\d)`)
)

func hydrideCentre(name string) (crystal.Element, bool) {
	match := hydride.FindStringSubmatch(name)
	if match == nil {
		return 0, false
	}
	return elementOf(strings.Join(match[1:], ""))
}

// namesSeveral passes one element in several states, as in "Fe2+/Fe3+".
func namesSeveral(name string) bool {
	if len(name) <= 1 || !severalElements.MatchString(name) {
		return false
	}
	terms := formulaTerm.FindAllStringSubmatch(name, 200)
	return slices.ContainsFunc(terms, func(term []string) bool { _, ok := elementOf(term[1]); return ok && term[1] != terms[0][1] })
}

// share is an element's part of a mixed site.
type share struct {
	element crystal.Element
	part    float64
}

// sharesOf reads "0.5Cu + 0.5Ni", as the Pauling File spells a mixed site, and "Cu0.5Ni0.5". It returns
// nil for anything else.
func sharesOf(name string) (shares []share) {
	if !strings.Contains(name, ".") {
		return nil
	}
	var terms [][2]string
	if name = markup.ReplaceAllString(name, ""); shareAfter.ReplaceAllString(name, "") == "" {
		for _, match := range shareAfter.FindAllStringSubmatch(name, -1) {
			terms = append(terms, [2]string{match[1], match[2]})
		}
	} else {
		for term := range strings.SplitSeq(plusOfSum.ReplaceAllString(name, "\n$1"), "\n") {
			match := leadingShare.FindStringSubmatch(term)
			if match == nil {
				return nil
			}
			terms = append(terms, [2]string{match[2], match[1]})
		}
	}
	sum := 0.0
	for _, term := range terms {
		e, ok := speciesOf(term[0])
		part, _ := text.Number(term[1])
		if sum += part; !ok || sum > overfull {
			return nil
		}
		shares = append(shares, share{e, part})
	}
	return shares
}
