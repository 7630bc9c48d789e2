package verdict

import (
	"fmt"
	"math"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/search/internal/trial"
)

const (
	hopelessUnexplained, mostUnexplained = 0.25, 0.1
	// A peak list may leave out weak peaks, so positions alone may fit worse than intensities.
	hopelessMisfit, mostIntensityMisfit, mostPositionMisfit = 0.15, 0.025, 0.1
	mostAbsent                                              = 0.15
	leastFound                                              = 3
	// leastLead is the margin of score over the runner-up, in eV per atom.
	leastLead = 0.01
	// The general potential has bond lengths less right than one made for the compound.
	mostStrain, mostGeneralStrain = 0.03, 0.06
	// Another element fits clearly better if it leaves this share of the misfit and gains this much.
	substitutionShare, substitutionGain = 0.6, 0.003
)

// hearing is what the objections look at.
type hearing struct {
	problem trial.Problem
	Evidence
	best trial.Result
}

// An objection gives a reason against the best structure, or "".
type objection struct {
	level string
	check func(hearing) string
}

// objections are for a search of all atoms. The gravest come first.
var objections = []objection{
	{NotSolved, func(h hearing) string { return h.unexplained(hopelessUnexplained) }},
	{NotSolved, func(h hearing) string { return h.nothingFits(hopelessMisfit) }},
	{Doubtful, func(h hearing) string { return h.unexplained(mostUnexplained) }},
	{Doubtful, hearing.oddDensity},
	{Doubtful, func(h hearing) string { return h.seldomFound(leastFound) }},
	{Doubtful, hearing.wrongElement},
	{Doubtful, hearing.poorFit},
	{Doubtful, hearing.absentPeaks},
	{Doubtful, hearing.strained},
	{Doubtful, hearing.rivalled},
	{Doubtful, hearing.unconfirmed},
	{Doubtful, hearing.hydrogen},
}

func (h hearing) unexplained(most float64) string {
	if h.Unexplained <= most {
		return ""
	}
	return fmt.Sprintf("%.0f%% of the observed intensity lies on no reflection of the cell; check the cell, "+
		"or exclude the peaks of another phase", 100*h.Unexplained)
}

func (h hearing) nothingFits(most float64) string {
	if h.best.Fit.Misfit <= most {
		return ""
	}
	remedy := "run more trials"
	if h.problem.Measured && h.problem.Data.HasIntensities && h.problem.Plan == nil {
		remedy += "; for a textured sample, try --positions-only"
	}
	return fmt.Sprintf("no structure fits the data (the best has a misfit of %.2f); check the formula, Z and the cell, "+
		"or %s", h.best.Fit.Misfit, remedy)
}

func (h hearing) seldomFound(least int) string {
	if h.Groups[0].Count >= least {
		return ""
	}
	return fmt.Sprintf("the best structure was found in only %d of %d trials; run more", h.Groups[0].Count, h.Trials)
}

// A crystal's volume lies between these multiples of the typical one of its atoms. Only a framework
// whose bonds hold it open, as the restraints show, is roomier.
const leastRoominess, mostRoominess, mostOpenRoominess = 0.5, 2.0, 3.2

func (h hearing) oddDensity() string {
	most := mostRoominess
	if s := h.best.Solution; s != nil && h.problem.Plan.Contents[s.Contents].Ionic() || !h.problem.Potential.General() && h.problem.Plan == nil {
		most = mostOpenRoominess
	}
	if h.Roominess == 0 || h.Roominess >= leastRoominess && h.Roominess <= most {
		return ""
	}
	return fmt.Sprintf("the density is %.2g times what is usual for these elements; check the formula, Z and the cell", 1/h.Roominess)
}

// wrongElement tries lighter and heavier atoms on the sites of each element.
func (h hearing) wrongElement() string {
	if !h.problem.Data.HasIntensities || h.problem.VariableCell {
		return ""
	}
	least, reason := min(substitutionShare*h.best.Fit.Misfit, h.best.Fit.Misfit-substitutionGain), ""
	for _, e := range h.best.Structure.Formula().Elements() {
		for _, factor := range []float64{0.5, 0.72, 1.4, 2} {
			if least <= 0 {
				break
			}
			if fit, err := h.problem.Fit(substituted(h.best.Structure, e, factor)); err == nil && fit.Misfit < least {
				least, reason = fit.Misfit, fmt.Sprintf("the pattern fits much better with %g times as many electrons "+
					"on the %v sites; check the formula", factor, e)
			}
		}
	}
	return reason
}

func substituted(s crystal.Structure, e crystal.Element, factor float64) crystal.Structure {
	const heaviest = 98
	s = s.Clone()
	for i := range s.Elements {
		if s.Elements[i] == e {
			s.Elements[i] = crystal.Element(min(math.Round(factor*float64(e)), heaviest))
		}
	}
	return s
}

func (h hearing) poorFit() string {
	switch fit := h.best.Fit; {
	case h.problem.Data.HasIntensities && fit.Misfit > mostIntensityMisfit && !h.fitsCutList():
		return fmt.Sprintf("the intensities fit only roughly (misfit %.3f, R %.2f): the sample is textured or coarse, "+
			"or the structure or formula is wrong", fit.Misfit, fit.R)
	case !h.problem.Data.HasIntensities && fit.Misfit > mostPositionMisfit:
		return fmt.Sprintf("the best structure has peaks where none was observed (misfit %.2f)", fit.Misfit)
	}
	return ""
}

func (h hearing) absentPeaks() string {
	if h.problem.Data.HasIntensities || h.best.Fit.Absent <= mostAbsent {
		return ""
	}
	return fmt.Sprintf("the best structure lacks %.0f%% of the observed peaks", 100*h.best.Fit.Absent)
}

func (h hearing) strained() string {
	most, change := mostStrain, "longer"
	if h.problem.Potential.General() {
		most = mostGeneralStrain
	}
	if math.Abs(h.best.Strain) <= most {
		return ""
	}
	if h.best.Strain < 0 {
		change = "shorter"
	}
	return fmt.Sprintf("the potential wants the bonds at least %.0f%% %s; check the formula, "+
		"unless the sample is under pressure or the potential suits it poorly", 100*min(math.Abs(h.best.Strain), 0.1), change)
}

func (h hearing) rivalled() string {
	if len(h.Groups) < 2 || Score(h.problem, h.Groups[1].Best)-Score(h.problem, h.best) >= leastLead {
		return ""
	}
	return "the data and the potential cannot tell the first two candidates apart"
}

func (h hearing) unconfirmed() string {
	guide := "general potential"
	if h.problem.Plan != nil {
		guide = "restraints"
	}
	if h.problem.Data.HasIntensities || !h.problem.Potential.General() && h.problem.Plan == nil {
		return ""
	}
	return fmt.Sprintf("the best structure fits the peak positions and was found in %d of %d trials, but without intensities "+
		"the %s cannot confirm it or its formula", h.Groups[0].Count, h.Trials, guide)
}

func (h hearing) hydrogen() string {
	if !h.problem.Potential.General() || !slices.Contains(h.best.Structure.Elements, 1) {
		return ""
	}
	return "the best structure fits the data, but X-rays hardly see hydrogen and the general potential places it poorly"
}
