package powder

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/powder/internal/cellmatch"
	"github.com/comlmp/comlmp/powder/internal/numeric"
)

// What is worth a warning.
const (
	wrongCellShare = 0.25 // of the intensity unexplained
	largeStrain    = 0.005
	largeShift     = 0.15 // degrees
)

// Strays returns the peaks that the cell does not explain.
func (r Reduction) Strays() []Peak {
	return slices.DeleteFunc(slices.Clone(r.List), func(p Peak) bool { return p.HKL != nil })
}

// doubts lists what the user should know about the match between the scan and the given cell.
func (r Reduction) doubts(given crystal.Cell) (warnings []string) {
	var beta, foreign []Peak
	for _, p := range r.Strays() {
		if p.Beta {
			beta = append(beta, p)
		} else {
			foreign = append(foreign, p)
		}
	}
	if len(foreign) > 0 {
		warnings = append(warnings, strayWarning(foreign, r.Unexplained))
	}
	if len(beta) > 0 {
		warnings = append(warnings, "excluded Kβ images of strong peaks at "+listAngles(beta))
	}
	if r.Chance > cellmatch.MaxChance {
		warnings = append(warnings, "the peak positions do not confirm the cell: unrelated peaks could match it as well")
	}
	var strain float64
	for axis := range given {
		strain = max(strain, math.Abs(r.Cell[axis].Norm()/given[axis].Norm()-1))
	}
	if strain > largeStrain {
		warnings = append(warnings, fmt.Sprintf("refinement changed a cell length by %.1f%%; check the cell and the wavelength", 100*strain))
	}
	middle := (r.Fitted.Low + r.Fitted.High) / 2
	if shift := r.Observed(middle) - middle; math.Abs(shift) > largeShift {
		warnings = append(warnings, fmt.Sprintf("the peaks are shifted by %+.2f°; check the height of the sample and the zero of the instrument", shift))
	}
	return warnings
}

func strayWarning(strays []Peak, share float64) string {
	subject, cause := fmt.Sprintf("%d peaks", len(strays)), "excluded as an impurity"
	if len(strays) == 1 {
		subject = "1 peak"
	}
	if share > wrongCellShare {
		cause = "the cell or the wavelength is wrong, or the sample is a mixture"
	}
	return fmt.Sprintf("the cell does not explain %s with %g%% of the intensity (%s): %s",
		subject, numeric.Rounded(100*share, 2), listAngles(strays), cause)
}

func listAngles(peaks []Peak) string {
	const listed = 6
	var angles []string
	strongest := slices.SortedStableFunc(slices.Values(peaks), byIntensity)[max(0, len(peaks)-listed):]
	slices.SortStableFunc(strongest, func(a, b Peak) int { return cmp.Compare(a.TwoTheta, b.TwoTheta) })
	for _, p := range strongest {
		angles = append(angles, fmt.Sprintf("%.2f°", p.TwoTheta))
	}
	if len(peaks) > listed {
		angles = append(angles, "and weaker ones")
	}
	return strings.Join(angles, ", ")
}

func byIntensity(a, b Peak) int { return cmp.Compare(a.Intensity, b.Intensity) }
