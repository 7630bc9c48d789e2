package search

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/search/internal/rundir"
	"github.com/comlmp/comlmp/search/internal/trial"
	"github.com/comlmp/comlmp/xrd"
	"github.com/comlmp/comlmp/xrd/pattern"
)

// check treats a manifest that was read back as the input that it is: anybody may have written it.
// It must pass whatever an earlier release wrote.
func (m *manifest) check() error {
	if !m.Plan.Valid() {
		return errors.New("its number of trials or its time is impossible")
	}
	if err := cmp.Or(m.Job.validate(), checkStoredScan(m.Job.Scan), checkProblem(m.Problem), checkPlan(m.Problem), m.checkCells(), checkStoredScan(m.Job.Neutron)); err != nil {
		return err
	}
	if (m.Job.Scan == nil) != (m.Reduction == nil) {
		return errors.New("it has a scan without its reduction, or a reduction without its scan")
	}
	if m.Reduction != nil {
		if b := m.Reduction.Background; len(b.Coefficients) > 0 && !(b.Span.Low >= 0 && b.Span.Low < b.Span.High) {
			return errors.New("its background covers no range of angles")
		}
		if err := checkData(m.Reduction.Cell, m.Reduction.Observation); err != nil {
			return err
		}
	}
	return m.checkPotential()
}

func (m *manifest) checkPotential() error {
	spec := m.Problem.Potential
	if m.external() && len(spec.Commands)+len(spec.Files) == 0 {
		return nil
	}
	for _, contents := range m.Problem.Contents {
		if err := spec.Check(contents.Elements()); err != nil {
			return err
		}
	}
	return nil
}

func checkProblem(p trial.Problem) error {
	if slices.Min(p.Supercell[:]) < 1 {
		return fmt.Errorf("the supercell %v is impossible", p.Supercell)
	}
	for _, contents := range p.Contents {
		if err := checkContents(contents, p.Supercell); err != nil {
			return err
		}
	}
	asJob := Job{Method: p.Method, Steps: p.Steps, StepSize: p.StepSize, PaperSchedule: p.PaperSchedule}
	if err := cmp.Or(asJob.validateMethod(), checkStart(p), checkData(p.Cell.Repeat(p.Supercell), p.Data)); err != nil || p.Sharp == nil {
		return err
	}
	return checkData(p.Cell.Repeat(p.Supercell), *p.Sharp)
}

func checkContents(f crystal.Formula, supercell [3]int) error {
	atoms := 0.0
	for i, term := range f {
		if term.Count < 1 || term.Element.Mass() == 0 || slices.Index(f.Elements(), term.Element) != i {
			return fmt.Errorf("the contents %.60s are impossible", f)
		}
		atoms += float64(term.Count) * float64(supercell[0]) * float64(supercell[1]) * float64(supercell[2])
	}
	if atoms < 1 || atoms > maxAtoms {
		return fmt.Errorf("the search has %.0f atoms, and the limit is from 1 to %d", atoms, maxAtoms)
	}
	return nil
}

func checkStart(p trial.Problem) error {
	atoms := 0
	if p.Start != nil {
		if !rundir.Sound(*p.Start) || len(p.Contents) != 1 || !sameAtoms(p.Start.Formula(), p.Searched(0)) {
			return errors.New("its start does not hold the contents of the cell")
		}
		atoms = p.Start.Len()
	}
	if slices.ContainsFunc(p.Fixed, func(atom int) bool { return atom < 0 || atom >= atoms }) {
		return errors.New("it fixes an atom that its start lacks")
	}
	return nil
}

func checkData(cell crystal.Cell, data xrd.Observation) error {
	if !rundir.SoundCell(cell) {
		return fmt.Errorf("the cell %.6g is impossible", cell.Parameters())
	}
	if len(data.Windows) == 0 {
		return errors.New("it has no peaks")
	}
	_, err := xrd.Reflections(cell, data.Wavelength, data.Range)
	return err
}

func checkStoredScan(scan *pattern.Scan) error {
	if scan == nil {
		return nil
	}
	n := len(scan.TwoTheta)
	if n < 2 || len(scan.Counts) != n || scan.Sigma != nil && len(scan.Sigma) != n ||
		!slices.IsSorted(scan.TwoTheta) || scan.TwoTheta[0] < -180 || scan.TwoTheta[n-1] > 180 {
		return errors.New("its scan lacks rising angles with a count for each")
	}
	return nil
}
