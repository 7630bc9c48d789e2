package bench

import (
	"fmt"
	"math"
)

// Rate is a count of successes, with the 95% interval of their probability.
type Rate struct {
	Right  int     `json:"right"`
	Trials int     `json:"trials"`
	Low    float64 `json:"low"`
	High   float64 `json:"high"`
}

// newRate uses Wilson's score interval, which also holds for none or all.
func newRate(right, trials int) Rate {
	if trials == 0 {
		return Rate{High: 1}
	}
	const z = 1.959964
	k, n := float64(right), float64(trials)
	centre, half := (k+z*z/2)/(n+z*z), z/(n+z*z)*math.Sqrt(k*(n-k)/n+z*z/4)
	return Rate{right, trials, max(centre-half, 0), min(centre+half, 1)}
}

func (r Rate) String() string {
	if r.Trials == 0 {
		return none
	}
	return fmt.Sprintf("%d of %d = %.0f%% (%.0f–%.0f)", r.Right, r.Trials, 100*float64(r.Right)/float64(r.Trials), 100*r.Low, 100*r.High)
}
