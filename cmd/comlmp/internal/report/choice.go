package report

import (
	"encoding/base64"
	"fmt"
	"html/template"

	"github.com/comlmp/comlmp/search"
)

// shownSites keeps the page small where a large cell has no symmetry. The CIF has them all.
const shownSites = 64

// choice is a candidate with all that the page shows when it is chosen.
type choice struct {
	search.Candidate
	Pattern calculated
	// Refined is nil unless the candidate has been refined.
	Refined *refinedPhase
	model   model
}

func newChoice(r *search.Result, c search.Candidate) (choice, error) {
	if c.Refinement != nil {
		refined := newRefinedPhase(c.Refinement, 0)
		return choice{Candidate: c, Pattern: rietveldPlot(c.Refinement, c.Refinement.Scans[0]), Refined: refined, model: refined.model()}, nil
	}
	pattern, err := calculate(r, c)
	if err != nil {
		return choice{}, fmt.Errorf("the pattern of candidate %d: %w", c.Rank, err)
	}
	return choice{Candidate: c, Pattern: pattern, model: newModel(c)}, nil
}

// EnergyPerAtom is in eV.
func (c choice) EnergyPerAtom() float64 { return c.Energy / float64(c.Structure.Len()) }

// ShownSites are the first of the sites.
func (c choice) ShownSites() []search.Site { return c.Sites[:min(len(c.Sites), shownSites)] }

// CIFLink holds the file itself, so that it can be saved from a report that was sent on alone.
func (c choice) CIFLink() template.URL { return cifLink(c.CIF) }

func cifLink(text string) template.URL {
	return template.URL("data:chemical/x-cif;base64," + base64.StdEncoding.EncodeToString([]byte(text)))
}
