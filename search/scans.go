package search

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/powder"
	"github.com/comlmp/comlmp/search/internal/intensity"
	"github.com/comlmp/comlmp/search/internal/rundir"
	"github.com/comlmp/comlmp/search/internal/trial"
	"github.com/comlmp/comlmp/search/internal/wyckoff"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// This file reduces a job's scans, in each cell that is to be tried.

// withScansInOrder marks the neutron scan as one, and makes it the first if it is alone.
func (j Job) withScansInOrder() Job {
	if j.Neutron == nil {
		return j
	}
	scan := *j.Neutron
	scan.Instrument.Neutron, j.Neutron = true, &scan
	if j.Scan == nil && len(j.Peaks.Peaks) == 0 {
		j.Scan, j.Range, j.Neutron, j.NeutronRange = j.Neutron, cmp.Or(j.NeutronRange, j.Range), nil, xrd.Interval{}
	}
	return j
}

func (j Job) hasNeutrons() bool {
	return j.Neutron != nil || j.Scan != nil && j.Scan.Instrument.Neutron
}

func (j Job) validateNeutrons() error {
	switch {
	case !(j.Deuterium >= 0 && j.Deuterium <= 1) || j.Deuterium > 0 && !j.hasNeutrons():
		return fault.Input("--deuterium %g is impossible here; give the share of the hydrogen from 0 to 1, along with --neutron", j.Deuterium)
	case !j.hasNeutrons():
		return nil
	case j.Neutron != nil && (j.Scan == nil || j.Scan.Instrument.Neutron || j.PositionsOnly):
		return fault.Input("--neutron goes alone or beside the intensities of an X-ray scan; leave out --peaks, --positions-only or a second neutron scan")
	case j.Neutron != nil && !(j.Neutron.Radiation.Wavelength > 0) || j.Scan.Instrument.Neutron && cmp.Or(j.Radiation.Wavelength, j.Scan.Radiation.Wavelength) == 0:
		return fault.Input("the neutron scan states no wavelength; give it as --neutron, with --neutron-wavelength")
	}
	for _, s := range j.composition() {
		if _, known := xrd.ScatteringLength(s.Element); !known {
			return fault.Input("no neutron scattering length is known for %v; use X-rays", s.Element)
		}
	}
	return nil
}

// radiation settles between the job's and that of its data, and keeps the warnings of the data's reader.
func (m *manifest) radiation(ofData pattern.Radiation, warnings []string) pattern.Radiation {
	m.Warnings = append(m.Warnings, warnings...)
	radiation, warning := pattern.SettleRadiation(ofData, m.Job.Radiation)
	if warning != "" {
		m.Warnings = append(m.Warnings, warning)
	}
	return radiation
}

// measurements returns the job's scans with what reduces them.
func (m *manifest) measurements() []powder.Measurement {
	j, scan := m.Job, *m.Job.Scan
	scan.Radiation = m.radiation(scan.Radiation, scan.Warnings)
	options := powder.Options{Range: j.Range, Exclude: j.Exclude, FitOptions: j.ScanOptions, Phases: j.Phases, Fine: m.Problem.Plan != nil}
	options.FixedCell = options.FixedCell || j.Start != nil
	list := []powder.Measurement{{Scan: scan, Options: options}}
	if j.Neutron != nil {
		m.Warnings = append(m.Warnings, j.Neutron.Warnings...)
		list = append(list, powder.Measurement{Scan: *j.Neutron, Options: powder.Options{Range: j.NeutronRange, Phases: j.Phases, Fine: true}})
	}
	return list
}

// reduce returns a reduction of each scan. The second starts from the cell that the first has refined.
func (m *manifest) reduce(scans []powder.Measurement, cell crystal.Cell) (reductions []powder.Reduction, err error) {
	for k, scan := range scans {
		r, err := powder.Reduce(scan.Scan, cell, scan.Options)
		switch {
		case err != nil && k > 0:
			return nil, fmt.Errorf("the neutron scan: %w", err)
		case err != nil && m.Job.Scan.Radiation.Wavelength == 0 && m.Job.Radiation.Wavelength == 0:
			return nil, fmt.Errorf("%w (without --wavelength, Cu Kα is assumed)", err)
		case err != nil:
			return nil, err
		}
		reductions, cell = append(reductions, r), r.Cell
	}
	return reductions, nil
}

// setReductions takes those of each cell to try, and the odds against each.
func (m *manifest) setReductions(reductions [][]powder.Reduction, surprises []float64) {
	if len(reductions) > 1 || m.Job.hasNeutrons() && m.Problem.Plan != nil {
		m.Reductions = reductions
	}
	for i, inCell := range m.Reductions {
		cell := wyckoff.Cell{Surprise: surprises[i]}
		if len(reductions) > 1 {
			cell.Unexplained = inCell[0].Unexplained
		}
		for k, r := range inCell {
			scan := intensity.Scan{Cell: r.Cell, Observation: m.Job.observation(r)}
			if k > 0 || m.Job.Scan.Instrument.Neutron {
				scan.Neutrons, scan.Deuterium = true, m.Job.Deuterium
			}
			cell.Scans = append(cell.Scans, scan)
		}
		m.Problem.Cells = append(m.Problem.Cells, cell)
	}
	first := reductions[0][0]
	m.Reduction, m.Problem.Cell, m.Problem.Data = &first, first.Cell, m.Job.observation(first)
}

func (j Job) observation(r powder.Reduction) xrd.Observation {
	r.Observation.HasIntensities = !j.PositionsOnly
	return r.Observation
}

// about returns the manifest as if the cell of a result had been the only one.
func (m *manifest) about(r trial.Result) *manifest {
	i := m.Problem.CellOf(r)
	if i == 0 {
		return m
	}
	view, scan := *m, m.Problem.Cells[i].Scans[0]
	view.Reduction, view.Problem.Cell, view.Problem.Data = &m.Reductions[i][0], scan.Cell, scan.Observation
	view.Reductions = m.Reductions[i:]
	return &view
}

// scanWarnings are those of the reductions in the first cell.
func (m *manifest) scanWarnings() (warnings []string) {
	if m.Reduction == nil || m.Format == rundir.FormatOfAllAtoms { // that format has them among its own
		return nil
	}
	warnings = slices.Clone(m.Reduction.Warnings)
	if m.Job.Neutron != nil {
		for _, w := range m.Reductions[0][1].Warnings {
			warnings = append(warnings, "in the neutron scan, "+w)
		}
	}
	return warnings
}
