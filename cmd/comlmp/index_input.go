package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

type indexInput struct {
	path  string
	peaks powder.Peaks
	// scan is nil for a list of peaks.
	scan *pattern.Scan
}

func readIndexInput(c *cli.Context) (in indexInput, err error) {
	if in.path, err = indexPathOf(c); err != nil {
		return in, err
	}
	read, err := readOptionsOf(c)
	if err != nil {
		return in, err
	}
	options, err := reduceOptionsOf(c)
	if err != nil {
		return in, err
	}
	options.Threshold = cmp.Or(options.Threshold, powder.IndexThreshold)
	var scan pattern.Scan
	if c.IsSet("neutron") {
		var m powder.Measurement
		m, err = neutronMeasurementOf(c, read, options)
		scan = m.Scan
	} else {
		var list *pattern.PeakList
		if list, err = listIn(in.path, read); err != nil {
			return in, err
		} else if list != nil {
			in.peaks = listedPeaks(c, *list, read, options)
			return in, refuseFlags(c, append(peakSearchFlags(), phaseFlag()), "a list of peaks")
		}
		scan, err = readScanWithRadiation(c, in.path)
	}
	if err != nil {
		return in, err
	}
	in.scan = &scan
	if in.peaks, err = powder.FindPeaks(scan, options); err != nil {
		return in, fmt.Errorf("%s: %w", in.path, err)
	}
	warn(c, in.peaks.Warnings...)
	return in, nil
}

func indexPathOf(c *cli.Context) (string, error) {
	switch {
	case !c.IsSet("neutron") && c.IsSet("neutron-wavelength"):
		return "", fault.Input("--neutron-wavelength describes the scan of --neutron; add that, or give --wavelength")
	case !c.IsSet("neutron"):
		_, err := arguments(c, 1)
		return c.Args().First(), err
	case c.Args().Present():
		return "", fault.Input("index takes one pattern; give %s or --neutron, not both", c.Args().First())
	case c.IsSet("wavelength"):
		return "", fault.Input("--wavelength is that of X-rays; for --neutron give --neutron-wavelength")
	}
	return c.String("neutron"), nil
}

// listIn returns nil if a file is a scan. Columns of text could be either, and are a scan if they are many or evenly spaced.
func listIn(path string, options pattern.ReadOptions) (*pattern.PeakList, error) {
	scan, scanErr := pattern.ReadScan(path, options)
	if scanErr == nil && looksScanned(scan.TwoTheta) {
		return nil, nil
	}
	list, err := pattern.ReadPeaks(path, options)
	switch {
	case err == nil:
		return &list, nil
	case scanErr == nil:
		return nil, nil
	case strings.Contains(scanErr.Error(), "--peaks"): // it takes the file for a list
		return nil, err
	}
	return nil, scanErr
}

func looksScanned(angles []float64) bool {
	const fewestPoints, mostPeaks, unevenness = 20, 2000, 2
	if len(angles) < fewestPoints || len(angles) > mostPeaks {
		return len(angles) > mostPeaks
	}
	even := 0
	for i := 2; i < len(angles); i++ {
		if step, last := angles[i]-angles[i-1], angles[i-1]-angles[i-2]; max(step/last, last/step) < unevenness {
			even++
		}
	}
	// Peaks a degree apart may be even by chance; the steps of a scan are finer.
	const coarsestStep = 0.3
	return 10*even > 9*len(angles)-20 && angles[len(angles)-1]-angles[0] < coarsestStep*float64(len(angles))
}

func listedPeaks(c *cli.Context, list pattern.PeakList, read pattern.ReadOptions, o powder.Options) powder.Peaks {
	warn(c, list.Warnings...)
	if list.Radiation.Wavelength == 0 {
		var warning string
		list.Radiation, warning = pattern.SettleRadiation(list.Radiation, read.Radiation)
		warn(c, warning)
	}
	list.Peaks = slices.DeleteFunc(list.Peaks, func(p pattern.Peak) bool {
		return c.IsSet("range") && !o.Range.Contains(p.TwoTheta) || xrd.Observation{Excluded: o.Exclude}.Excludes(p.TwoTheta)
	})
	peaks := powder.ListedPeaks(list)
	peaks.Fitted, peaks.Omitted = o.Range, o.Exclude
	return peaks
}
