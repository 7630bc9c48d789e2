package pattern

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/text"
	"github.com/comlmp/comlmp/xrd"
)

// ParsePeaks reads positions typed on one line, such as "20.85,26.64" or "20.85 26.64". Each may have
// an intensity after a colon: "20.85:22,26.64:100".
func ParsePeaks(s string, options ReadOptions) (PeakList, error) {
	o, err := options.check()
	if err != nil {
		return PeakList{}, err
	}
	t, err := typedPeaks(text.Decode([]byte(s)))
	if err == nil {
		err = t.settlePeakAxis(o.axis, o.Radiation)
	}
	var list PeakList
	if err == nil {
		list, err = t.peakList(o.Radiation)
	}
	if err != nil {
		return PeakList{}, fault.Input("peaks: %w", err)
	}
	return list, nil
}

// commaList is a list such as "20,85; 26,64", whose commas can only be decimal marks.
var commaList = regexp.MustCompile(`^\d+(,\d+)?((;\s*|\s+)\d+(,\d+)?)+;?$`)

func typedPeaks(s string) (t trace, err error) {
	if s = strings.Trim(s, "[]() \t\n"); commaList.MatchString(s) {
		s = strings.ReplaceAll(s, ",", ".")
	}
	for field := range strings.FieldsFuncSeq(s, func(c rune) bool { return c <= ' ' || c == ',' || c == ';' }) {
		position, strength, hasStrength := strings.Cut(field, ":")
		x, ok := text.Number(strings.TrimSuffix(position, "°"))
		y, isNumber := text.Number(strings.TrimPrefix(strength, "<"))
		if strings.HasPrefix(strength, "<") {
			y /= 2
		}
		if !ok || hasStrength && !isNumber {
			return t, fmt.Errorf("%.40q is not a number; list angles as in 20.85,26.64, or name a file", field)
		}
		if !hasStrength {
			y = math.NaN()
		}
		t.x, t.y = append(t.x, x), append(t.y, y)
	}
	return t, nil
}

// settlePeakAxis decides what positions without a heading are. Spacings and Q rarely pass 10, and
// angles rarely stay below it unless the wavelength is short.
func (t *trace) settlePeakAxis(stated *axis, given Radiation) error {
	if t.axis = stated; stated != nil || !(median(t.x) < 10) {
		return nil
	}
	radiation, _ := SettleRadiation(t.radiation, given)
	rising, short := slices.IsSorted(t.x), radiation.Wavelength < 1
	switch {
	case rising && short:
		t.warnf("the positions are small but taken as 2θ; if they are not, %s", axisHint)
	case !rising && !short && isMonotonic(t.x):
		t.axis = axisD
		t.warnf("the positions are small and fall, so they are taken as d in Å; if they are not, %s", axisHint)
	default:
		return fmt.Errorf("positions around %g could be 2θ, d or Q; %s", median(t.x), axisHint)
	}
	return nil
}

// peakList converts a trace to rising 2θ at the user's wavelength or, without one, at the file's.
func (t trace) peakList(given Radiation) (PeakList, error) {
	if err := t.checkPeaks(); err != nil {
		return PeakList{}, err
	}
	if t.instrument.Neutron && t.y != nil {
		t.y = nil
		t.warnf("the intensities are those of neutrons, not of X-rays, so positions alone are used")
	}
	a, from := cmp.Or(t.axis, axisTwoTheta), t.radiation.Wavelength
	to := cmp.Or(given, t.radiation)
	if to.Wavelength == 0 && !a.isAngle() {
		var warning string
		to, warning = SettleRadiation(to, to)
		t.warnf("%s", warning)
	}
	if from != 0 && !sameWavelength(from, to.Wavelength) {
		t.warnf("the peaks are listed for %.7g Å and converted to %.7g Å", from, to.Wavelength)
	}
	var peaks []Peak
	unreached := 0
	for i, x := range t.x {
		listed := a.twoTheta(x, cmp.Or(from, to.Wavelength))
		peak := Peak{TwoTheta: listed}
		if t.y != nil {
			peak.Intensity = t.y[i]
		}
		if from != 0 && from != to.Wavelength {
			peak.TwoTheta = braggAngle(to.Wavelength, from/(2*sinTheta(listed)))
			peak.Intensity *= xrd.LorentzPolarization(peak.TwoTheta) / xrd.LorentzPolarization(listed)
		}
		if !(peak.TwoTheta > 0 && peak.TwoTheta < 180 && peak.Intensity < maxIntensity) {
			unreached++
		} else if t.y == nil || peak.Intensity > 0 {
			peaks = append(peaks, peak)
		}
	}
	if len(peaks) == 0 {
		return PeakList{}, fmt.Errorf("no peak lies within 180° 2θ at %.7g Å; check --axis and --wavelength", to.Wavelength)
	}
	if unreached > 0 {
		t.warnf("%d of %d peaks lie beyond 180° 2θ at %.7g Å and are left out", unreached, len(t.x), to.Wavelength)
	}
	return PeakList{Peaks: mergePeaks(peaks), Radiation: to, Warnings: t.warnings}, nil
}

// checkPeaks also drops the intensities unless every peak has one.
func (t *trace) checkPeaks() error {
	if len(t.x) == 0 {
		return errors.New("no positions are listed")
	} else if len(t.x) > maxPeaks {
		return fmt.Errorf("more than the limit of %d peaks", maxPeaks)
	}
	a, given := cmp.Or(t.axis, axisTwoTheta), 0
	for i, x := range t.x {
		if !(x > 0) || a.isAngle() && a.twoTheta(x, 0) >= 180 {
			return fmt.Errorf("peak %d: %g is no position; 2θ lies between 0 and 180°, and d and Q are positive", i+1, x)
		}
		if t.y != nil && (t.y[i] < 0 || t.y[i] >= maxIntensity) {
			return fmt.Errorf("the peak at %g has the intensity %g", x, t.y[i])
		}
		if t.y != nil && !math.IsNaN(t.y[i]) {
			given++
		}
	}
	if given > 0 && given < len(t.x) {
		t.warnf("only %d of %d peaks have an intensity, so positions alone are used", given, len(t.x))
	}
	if given < len(t.x) || slices.Max(t.y) == 0 {
		t.y = nil
	}
	return nil
}

// mergePeaks sorts peaks and adds up those at one angle, which calculated lists give reflection by reflection.
func mergePeaks(peaks []Peak) []Peak {
	slices.SortStableFunc(peaks, func(p, q Peak) int { return cmp.Compare(p.TwoTheta, q.TwoTheta) })
	merged := peaks[:1]
	for _, peak := range peaks[1:] {
		if last := &merged[len(merged)-1]; last.TwoTheta == peak.TwoTheta {
			last.Intensity += peak.Intensity
		} else {
			merged = append(merged, peak)
		}
	}
	return merged
}
