package wyckoff

import (
	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/crystal/symmetry"
	"github.com/comlmp/comlmp/search/internal/groups"
	"github.com/comlmp/comlmp/search/internal/intensity"
)

// Cell is one that a search may try, with the scans as they were reduced in it. The first scan has the
// cell that structures are given in, and its absences rank the space groups.
type Cell struct {
	Scans []intensity.Scan `json:"scans"`
	// Unexplained is the share of the observed intensity that lies on none of its reflections, and Surprise
	// is the logarithm of the odds against it. Both count only between cells.
	Unexplained float64 `json:"unexplained,omitempty"`
	Surprise    float64 `json:"surprise,omitempty"`
}

// frame is a cell made ready for a search.
type frame struct {
	Cell
	given   crystal.Cell
	data    []*intensity.Data
	groups  []groups.Candidate
	witness groups.Witness
	// family is the crystal family of the given cell.
	family int
	// positions has the Wyckoff positions of each group, once they are needed.
	positions [][]symmetry.WyckoffPosition
}

func newFrame(c Cell, formula crystal.Formula, group int) (*frame, error) {
	f := &frame{Cell: c, given: c.Scans[0].Cell}
	for _, scan := range c.Scans {
		data, err := intensity.NewData(scan, f.given, formula)
		if err != nil {
			return nil, err
		}
		f.data = append(f.data, data)
	}
	f.witness, f.family = groups.NewWitness(f.data[0], f.given), groups.Family(f.given)
	var err error
	f.groups, err = groups.Rank(f.given, f.data[0], group)
	f.positions = make([][]symmetry.WyckoffPosition, len(f.groups))
	return f, err
}

func (f *frame) wyckoffPositions(group int) []symmetry.WyckoffPosition {
	if f.positions[group] == nil {
		f.positions[group] = f.groups[group].WyckoffPositions()
	}
	return f.positions[group]
}

// observations is about how many independent intensities the scans hold.
func (f *frame) observations() (n float64) {
	for _, d := range f.data {
		n += d.Independent
	}
	return n
}

// newJoint returns nil if the group leaves a scan no line. lines are those of the first scan.
func (c *compound) newJoint(g symmetry.SpaceGroup, cell crystal.Cell, lines []intensity.Line) *joint {
	j := &joint{}
	for k, d := range c.data {
		if k > 0 {
			lines, _ = d.Lines(cell)
		}
		part := intensity.NewMisfit(d, cell, lines, g, c.forms[k])
		if part == nil {
			return nil
		}
		j.parts, j.shares = append(j.parts, part), append(j.shares, d.Independent/c.observations())
	}
	return j
}
