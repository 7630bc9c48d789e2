package powder

import (
	"cmp"
	"context"
	"math"
	"runtime"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/powder/internal/indexing"
	"github.com/comlmp/comlmp/powder/internal/numeric"
)

// IndexOptions steer Index. The zero value suits most patterns.
type IndexOptions struct {
	// Rounds bounds the work; 0 stands for 60. The search ends sooner once a convincing cell has kept the lead.
	Rounds int
	// Jobs is the number of goroutines, or 0 for one per core. It does not change the result.
	Jobs int
	// UnitVolume is the range of volumes, in Å³, that one formula unit may have, if that is known.
	UnitVolume [2]float64
	// MostVolume bounds the volume of the primitive cell, in Å³, unless it is 0.
	MostVolume float64
	// Progress is called after each round with the best cell so far.
	Progress func(Indexing)
}

const defaultRounds = 60

// IndexThreshold is the best Options.Threshold for peaks that go to Index. It is low, since Index allows for
// a few peaks that are only noise, and weak lines show superstructures.
const IndexThreshold = 3.3

// Indexing is the outcome of Index.
type Indexing struct {
	// Cells are different lattices, best first.
	Cells []IndexedCell `json:"cells"`
	// Convincing says that chance cannot account for the first cell, and that it leaves little unexplained.
	// A rival with nearly its score may still be the right one.
	Convincing bool `json:"convincing"`
	// Lines are the angles of the peaks that the cells were compared with.
	Lines []float64 `json:"lines"`
	// Rounds is the work that was done, and Interrupted says that the context ended it.
	Rounds      int  `json:"rounds"`
	Interrupted bool `json:"interrupted,omitempty"`
}

// IndexedCell is a lattice that explains the peaks.
type IndexedCell struct {
	// Parameters are a, b, c, α, β and γ of the conventional cell, and Sigma their standard uncertainties.
	Parameters [6]float64 `json:"cell"`
	Sigma      [6]float64 `json:"sigma"`
	// System is cubic, hexagonal, tetragonal, orthorhombic, monoclinic (with b unique) or triclinic.
	System string `json:"system"`
	// Centring is P, C, I, F, or R on hexagonal axes in the obverse setting.
	Centring string  `json:"centring"`
	Volume   float64 `json:"volume"`
	Shift
	// Score is the natural logarithm of the cell's odds against peaks that lie at random, so the
	// difference of two scores is that of the odds between two cells.
	Score float64 `json:"score"`
	// M20 is de Wolff's figure of merit, and FN that of Smith and Snyder for N lines.
	M20 float64 `json:"m20"`
	FN  float64 `json:"fn"`
	N   int     `json:"n"`
	// Unindexed are the angles of the lines that the cell does not explain, and Unexplained
	// their share of the intensity, or of the lines if they have no intensities.
	Unindexed   []float64 `json:"unindexed"`
	Unexplained float64   `json:"unexplained"`
	// Reflections are the angles at which the lattice's reflections would be seen, up to the last line.
	Reflections []float64 `json:"-"`
}

// Lattice names the Bravais lattice, as in "monoclinic C".
func (c IndexedCell) Lattice() string { return c.System + " " + c.Centring }

// Cell returns the conventional cell, which has exactly the symmetry of its lattice.
func (c IndexedCell) Cell() crystal.Cell {
	p := c.Parameters
	cell, _ := crystal.NewCell(p[0], p[1], p[2], p[3], p[4], p[5]) // Index returns no impossible cell
	return cell
}

// Primitive returns a primitive cell of the lattice.
func (c IndexedCell) Primitive() crystal.Cell {
	for _, centring := range crystal.Centrings() {
		if centring.Letter == c.Centring {
			return centring.Primitive(c.Cell())
		}
	}
	return c.Cell()
}

// Index finds the lattices that explain the peaks from FindPeaks or ListedPeaks. The result depends only on
// the peaks and the options, unless the context ends first: then it has the cells so far, and is no error.
func Index(ctx context.Context, peaks Peaks, o IndexOptions) (Indexing, error) {
	if err := o.validate(); err != nil {
		return Indexing{}, err
	}
	problem, err := indexingProblem(peaks)
	if err != nil {
		return Indexing{}, err
	}
	problem.UnitVolume, problem.MostVolume = o.UnitVolume, o.MostVolume
	settings := indexing.Settings{Rounds: cmp.Or(o.Rounds, defaultRounds), Jobs: cmp.Or(o.Jobs, runtime.GOMAXPROCS(0))}
	if o.Progress != nil {
		settings.Progress = func(rounds int, best []indexing.Solution) { o.Progress(newIndexing(problem, best, rounds)) }
	}
	solutions, rounds := indexing.Search(ctx, problem, settings)
	result := newIndexing(problem, solutions, rounds)
	result.Interrupted = ctx.Err() != nil
	return result, nil
}

func (o IndexOptions) validate() error {
	switch low, high := o.UnitVolume[0], o.UnitVolume[1]; {
	case o.Rounds < 0 || o.Jobs < 0:
		return fault.Input("the numbers of rounds and of jobs cannot be negative")
	case !(o.MostVolume >= 0):
		return fault.Input("the largest volume %g is impossible; give it in Å³", o.MostVolume)
	case !(low >= 0 && high >= low) || math.IsInf(low, 0):
		return fault.Input("a formula unit cannot have from %g to %g Å³", low, high)
	}
	return nil
}

func newIndexing(problem indexing.Problem, solutions []indexing.Solution, rounds int) Indexing {
	result := Indexing{Cells: []IndexedCell{}, Lines: []float64{}, Rounds: rounds}
	for rank, s := range solutions {
		c := IndexedCell{
			System: s.System, Centring: s.Centring, Score: scalar.Round(s.Score, 1),
			Shift: Shift{Zero: scalar.Round(s.Shift.Zero, 4), Displacement: scalar.Round(s.Shift.Displacement, 4)},
			M20:   numeric.Rounded(s.M20, 3), FN: numeric.Rounded(s.FN, 3), N: s.N,
			Unindexed: []float64{}, Unexplained: scalar.Round(s.Unexplained, 4), Reflections: s.Reflections,
		}
		for i, v := range s.Parameters {
			c.Parameters[i], c.Sigma[i] = scalar.Round(v, 6), numeric.Rounded(s.Sigma[i], 2)
		}
		c.Volume = numeric.Rounded(c.Cell().Volume(), 6)
		for i, hkl := range s.HKL {
			if hkl == nil {
				c.Unindexed = append(c.Unindexed, problem.Lines[i].TwoTheta)
			}
			if rank == 0 {
				result.Lines = append(result.Lines, problem.Lines[i].TwoTheta)
			}
		}
		result.Cells = append(result.Cells, c)
	}
	result.Convincing = len(solutions) > 0 && solutions[0].Convincing()
	return result
}
