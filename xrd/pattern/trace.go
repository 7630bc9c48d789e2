package pattern

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// trace is one scan or peak list as its file has it.
type trace struct {
	title string
	// place says where in the file it starts, where that helps.
	place     string
	radiation Radiation
	// axis is nil for 2θ.
	axis *axis
	// y is NaN where nothing was measured. A peak list may have no y, and any trace no sigma.
	x, y, sigma []float64
	// unusable says why this is no powder pattern, as in "a scan of Omega".
	unusable string
	warnings []string
}

func (t *trace) warnf(format string, args ...any) {
	t.warnings = append(slices.Clip(t.warnings), fmt.Sprintf(format, args...))
}

func (t trace) slice(from, to int) trace {
	t.x, t.y = t.x[from:to], t.y[from:to]
	if t.sigma != nil {
		t.sigma = t.sigma[from:to]
	}
	return t
}

// scaleCounts multiplies each raw count by a factor, such as an attenuator's, and keeps its
// uncertainty. With factors that are all 1 the trace stays one of plain counts.
func (t *trace) scaleCounts(factors []float64) {
	if !slices.ContainsFunc(factors, func(f float64) bool { return f != 1 }) {
		return
	}
	t.sigma = make([]float64, len(t.y))
	for i, factor := range factors {
		t.sigma[i] = math.Sqrt(max(t.y[i], 1)) * factor
		t.y[i] *= factor
	}
}

var motorSpelling = strings.NewReplacer(" ", "", "-", "", "/", "", "_", "", "two", "2")

// requireTwoTheta marks the trace as unusable unless a vendor's name for the scan means that it runs in 2θ.
func (t *trace) requireTwoTheta(name string) {
	plain := motorSpelling.Replace(strings.ToLower(name))
	for _, start := range []string{"2", "theta2", "θ2", "coupled", "locked", "unlocked", "offsetcoupled", "detector", "psd", "gonio"} {
		if plain == "" || strings.HasPrefix(plain, start) {
			return
		}
	}
	t.unusable = fmt.Sprintf("a scan of %.30q, not of 2θ", name)
}

func grid(start, step float64, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = start + float64(i)*step
	}
	return x
}

// traces gathers the scans of a file within the limits.
type traces struct {
	list   []trace
	points int
}

func (c *traces) add(t trace) error {
	if c.points += len(t.y); c.points > maxPoints {
		return errTooManyPoints
	}
	if c.list = append(c.list, t); len(c.list) > maxScans {
		return fmt.Errorf("more than the limit of %d scans", maxScans)
	}
	return nil
}

// pick returns the trace that the user asked for, or the only usable one.
func pick(all []trace, number int) (trace, error) {
	var usable []int
	for i, t := range all {
		if t.unusable == "" && len(t.x) > 0 {
			usable = append(usable, i)
		}
	}
	switch {
	case len(all) == 0:
		return trace{}, errors.New("holds no scan")
	case number > len(all):
		return trace{}, fmt.Errorf("there is no --scan %d; the file holds %d", number, len(all))
	case number == 0 && len(usable) > 1:
		return trace{}, fmt.Errorf("holds %d scans (%s); choose one with --scan N", len(usable), describeTraces(all, usable))
	case number == 0 && len(usable) == 1:
		t := all[usable[0]]
		if len(all) > 1 {
			t.warnf("reading scan %d of %d, the only one in 2θ", usable[0]+1, len(all))
		}
		return t, nil
	}
	t := all[max(number, 1)-1]
	if t.unusable != "" {
		return t, fmt.Errorf("%s; a powder pattern is needed", t.unusable)
	}
	return t, nil
}

func describeTraces(all []trace, which []int) string {
	const shown = 4
	var parts []string
	for _, i := range which[:min(len(which), shown)] {
		t := all[i]
		part := fmt.Sprintf("%d: %.5g to %.5g", i+1, t.x[0], t.x[len(t.x)-1])
		if t.place != "" {
			part += " at " + t.place
		}
		parts = append(parts, part)
	}
	if len(which) > shown {
		parts = append(parts, "…")
	}
	return strings.Join(parts, ", ")
}

// maxIntensity keeps sums of squares finite.
const maxIntensity = 1e30

// scan turns a trace into rising 2θ.
func (t trace) scan(given Radiation) (Scan, error) {
	angles, err := t.angles(given)
	if err != nil {
		return Scan{}, err
	}
	order := t.measured(angles)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(angles[i], angles[j]) })
	s := Scan{Title: plainTitle(t.title), Radiation: t.radiation}
	for rest := order; len(rest) > 0; {
		n := 1
		for n < len(rest) && angles[rest[n]] == angles[rest[0]] {
			n++
		}
		count, sigma := t.mean(rest[:n])
		if !(math.Abs(count) < maxIntensity) {
			return Scan{}, fmt.Errorf("the intensity at %g is %g", t.x[rest[0]], count)
		}
		s.TwoTheta, s.Counts, s.Sigma = append(s.TwoTheta, angles[rest[0]]), append(s.Counts, count), append(s.Sigma, sigma)
		rest = rest[n:]
	}
	switch repeats := len(order) - len(s.Counts); {
	case len(s.Counts) < 2:
		return Scan{}, errors.New("fewer than two points between 0 and 180° 2θ")
	case repeats > 2*len(s.Counts):
		return Scan{}, errors.New("most positions occur several times; export more decimals, or name the columns with --columns")
	case repeats > 0:
		t.warnf("%d points repeat a position and are averaged", repeats)
	}
	s.Sigma, s.Warnings = positive(s.Sigma), t.warnings
	return s, nil
}

// angles returns the positions as 2θ, and settles the radiation if that takes one.
func (t *trace) angles(given Radiation) ([]float64, error) {
	a := cmp.Or(t.axis, axisTwoTheta)
	if !a.isAngle() {
		settled, warning := SettleRadiation(t.radiation, given)
		if t.radiation == (Radiation{}) && given == (Radiation{}) {
			settled = Radiation{Wavelength: settled.Wavelength}
		}
		if t.radiation = settled; warning != "" {
			t.warnf("%s", warning)
		}
	}
	angles := make([]float64, len(t.x))
	for i, x := range t.x {
		if angles[i] = a.twoTheta(x, t.radiation.Wavelength); math.Abs(angles[i]) > 180 {
			return nil, fmt.Errorf("the position %g is no 2θ in degrees; check the axis of the file, --axis and --columns", x)
		}
	}
	return angles, nil
}

// measured returns the points that have an angle and an intensity.
func (t *trace) measured(angles []float64) (kept []int) {
	missing := 0
	for i, angle := range angles {
		if math.IsNaN(t.y[i]) {
			missing++
		} else if angle >= 0 {
			kept = append(kept, i)
		}
	}
	if missing > 0 {
		t.warnf("%d of %d points have no intensity and are left out", missing, len(angles))
	}
	if outside := len(angles) - missing - len(kept); outside > 0 {
		t.warnf("%d of %d points lie outside 0 to 180° 2θ and are left out", outside, len(angles))
	}
	return kept
}

func (t trace) mean(points []int) (count, sigma float64) {
	for _, i := range points {
		if count += t.y[i]; t.sigma != nil {
			sigma = math.Hypot(sigma, t.sigma[i])
		}
	}
	return count / float64(len(points)), sigma / float64(len(points))
}

// positive raises the zero uncertainties that files give to empty channels to the least of the others.
// It returns nil if there are no others.
func positive(sigma []float64) []float64 {
	useless := func(s float64) bool { return !(s > 0 && s < maxIntensity) }
	known := slices.DeleteFunc(slices.Clone(sigma), useless)
	if len(known) == 0 {
		return nil
	}
	least, typical := floats.Min(known), median(known)
	for i, s := range sigma {
		if s == 0 {
			sigma[i] = least
		} else if useless(s) {
			sigma[i] = typical
		}
	}
	return sigma
}
