// Package trial runs one trial of a search: a random start, a search method and a relaxation.
package trial

import (
	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/potentials"
	"github.com/comlmp/comlmp/search/internal/intensity"
	"github.com/comlmp/comlmp/search/internal/wyckoff"
	"github.com/comlmp/comlmp/xrd"
)

// The search methods.
const (
	MethodAuto   = "auto"
	MethodCOM    = "com"
	MethodPaper  = "paper"
	MethodAnneal = "anneal"
	MethodRelax  = "relax"
)

// Methods lists them all.
var Methods = []string{MethodAuto, MethodCOM, MethodPaper, MethodAnneal, MethodRelax}

// Problem is all that a trial depends on, apart from its index. Run directories store it.
type Problem struct {
	// Cell times Supercell is searched.
	Cell      crystal.Cell `json:"cell"`
	Supercell [3]int       `json:"supercell"`
	// Contents lists what Cell may hold. Trials take turns where there are several.
	Contents  []crystal.Formula `json:"contents"`
	Data      xrd.Observation   `json:"data"`
	Potential potentials.Spec   `json:"potential"`
	// Sharp, if set, is Data with windows as narrow as the precision of a peak list allows. It only
	// guides the search.
	Sharp *xrd.Observation `json:"sharp,omitempty"`
	// Measured says that Data were reduced from a scan, and so have noise and uncertainties.
	Measured bool `json:"measured,omitempty"`

	// Plan, if set, has the trials search space groups. It has an entry for each of Contents.
	Plan *wyckoff.Plan `json:"symmetry,omitempty"`
	// Cells, if set, replaces Cell and Data there, for neutrons or where indexing has left a choice. Cell and
	// Data are then those of the first.
	Cells []wyckoff.Cell `json:"cells,omitempty"`

	Method string `json:"method"`
	Seed   uint64 `json:"seed"`
	// Steps caps the search steps of a trial, and StepSize is COM's first step: fractional for the
	// paper's method, otherwise in Å. Zero leaves either to the method.
	Steps    int     `json:"steps,omitempty"`
	StepSize float64 `json:"step_size,omitempty"`
	// PaperSchedule makes annealing follow the paper's schedule.
	PaperSchedule bool `json:"paper_schedule,omitempty"`
	// VariableCell ends each trial by relaxing the cell too.
	VariableCell bool `json:"variable_cell,omitempty"`

	// Start, if set, replaces the random start and fixes the order of the atoms. Those with an index
	// in Fixed stay where they are.
	Start *crystal.Structure `json:"start,omitempty"`
	Fixed []int              `json:"fixed,omitempty"`
}

// Searched returns the atoms of the whole supercell for the ith contents.
func (p *Problem) Searched(i int) crystal.Formula {
	return p.Contents[i].Times(p.Supercell[0] * p.Supercell[1] * p.Supercell[2])
}

// AllCells returns the cells that a search with symmetry tries.
func (p *Problem) AllCells() []wyckoff.Cell {
	if p.Cells != nil {
		return p.Cells
	}
	return []wyckoff.Cell{{Scans: []intensity.Scan{{Cell: p.Cell, Observation: p.Data}}}}
}

// CellOf returns the index of the one that a result is in.
func (p *Problem) CellOf(r Result) int {
	if r.Solution == nil {
		return 0
	}
	return p.Plan.Contents[r.Solution.Contents].Cell
}

// followsPaper reports whether the method is the paper's or one of its baselines, to which nothing is added.
func (p *Problem) followsPaper() bool {
	return p.Method == MethodPaper || p.Method == MethodRelax || p.PaperSchedule
}

// Result is the outcome of one trial.
type Result struct {
	Structure crystal.Structure `json:"structure"`
	// Energy is that of the whole cell in eV, from the exact form of the potential.
	Energy float64 `json:"energy"`
	Fit    Fit     `json:"fit"`
	// Strain is the share by which the potential would stretch every length in the given cell.
	Strain float64 `json:"strain"`
	// Stop says why the search ended.
	Stop string `json:"stop"`
	// Evaluations counts every force call of the trial.
	Evaluations int     `json:"evaluations"`
	CPUSeconds  float64 `json:"cpu_seconds"`

	// A trial with symmetry has these in place of Strain. Its trace is short enough to store.
	Solution *wyckoff.Solution `json:"solution,omitempty"`
	Trace    []TracePoint      `json:"trace,omitempty"`
}

// TracePoint is the state of a trial after so many force calls.
type TracePoint struct {
	Step   int     `json:"step"`
	Phase  string  `json:"phase"`
	Energy float64 `json:"energy"`
	D      float64 `json:"d"`
	Misfit float64 `json:"misfit"`
}

// Fit says how well a structure agrees with the data. Lower is better.
type Fit struct {
	// D is the share of the calculated intensity that falls where no peak was observed.
	D float64 `json:"d"`
	// R is Σ|I_obs − I_calc| / ΣI_obs over the windows; 0 without intensities.
	R float64 `json:"r,omitempty"`
	// Misfit is the cost by which structures are ranked and judged.
	Misfit float64 `json:"misfit"`
	// Absent is the share of the observed peaks that the structure lacks.
	Absent float64 `json:"absent,omitempty"`
	// B is the overall displacement parameter in Å².
	B float64 `json:"b,omitempty"`
}

// Step is what an observer sees of one step of a trial.
type Step struct {
	// Phase is "search", "relax" or "refine".
	Phase string
	// Structure is the observer's to keep.
	Structure         crystal.Structure
	Energy, D, Misfit float64
	// Size is the RMS step per coordinate in Å.
	Size float64
}

// Energy is a potential that LAMMPS does not evaluate. It returns eV, and writes the gradient in
// eV/Å, laid out as by Structure.Coordinates.
type Energy func(s crystal.Structure, gradient []float64) (float64, error)
