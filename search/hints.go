package search

import (
	"fmt"
	"math"
)

// densityHint says what to change if the cell suits only a Z from low to high.
func (j Job) densityHint(low, high float64) string {
	const cubicPicometres = 1e6 // in an Å³
	most := math.Floor(maxAtoms / j.composition().Total())
	switch {
	case low > most && high > cubicPicometres/2:
		return "if the cell is in pm, add that unit, as in --cell \"543.1 pm\""
	case low > most || low > high:
		return "check the formula, and the cell and its unit"
	case low == high:
		return fmt.Sprintf("--z %.0f would be plausible", low)
	case high > most:
		return fmt.Sprintf("--z from %.0f to %.0f would be plausible", low, most)
	}
	return fmt.Sprintf("--z from %.0f to %.0f would be plausible, and --z auto tries those", low, high)
}
