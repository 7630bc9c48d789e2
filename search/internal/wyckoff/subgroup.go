package wyckoff

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/comlmp/comlmp/crystal"
)

// cellGroup has the operations of a space group that differ by more than a translation of some cell.
type cellGroup struct {
	operations []operation
	exact      []exactOperation
	index      map[exactOperation]int
}

// exactOperation acts on fractional coordinates. Its translation counts in 1/denominator.
type exactOperation struct {
	rotation    [3][3]int
	translation [3]int
}

// denominator is that of the translations of any group, times the number of lattice points in any cell.
const denominator = 24 * 48 * 35

func (a *exactOperation) after(b *exactOperation) (product exactOperation) {
	for i, row := range a.rotation {
		for j := range row {
			product.rotation[i][j] = row[0]*b.rotation[0][j] + row[1]*b.rotation[1][j] + row[2]*b.rotation[2][j]
		}
		product.translation[i] = inUnitCell(a.translation[i] + row[0]*b.translation[0] + row[1]*b.translation[1] + row[2]*b.translation[2])
	}
	return product
}

func inUnitCell(n int) int { return (n%denominator + denominator) % denominator }

// groupIn keeps the operations that also suit the lattice of a larger cell, with all the translations that it holds.
func (m *model) groupIn(cell crystal.Cell) cellGroup {
	g, reciprocal := cellGroup{index: map[exactOperation]int{}}, cell.Reciprocal()
	for _, point := range latticePoints(m.cell, cell) {
		for _, o := range m.positions[0].images {
			turn, moved := operation{rotation: o.rotation}, operation{o.rotation, o.translation.Add(cell.Cart(point))}
			if slices.ContainsFunc(cell[:], func(v crystal.Cart) bool { return !isLatticeVector(&reciprocal, turn.apply(&v)) }) {
				continue
			}
			var exact exactOperation
			for i, r := range reciprocal {
				exact.translation[i] = inUnitCell(int(math.Round(denominator * r.Dot(moved.translation))))
				for j := range cell {
					exact.rotation[i][j] = int(math.Round(r.Dot(turn.apply(&cell[j]))))
				}
			}
			g.index[exact], g.operations, g.exact = len(g.exact), append(g.operations, moved), append(g.exact, exact)
		}
	}
	return g
}

// drawSubgroup returns the rising indices of the group that a few random operations generate.
func (g cellGroup) drawSubgroup(rng *rand.Rand) []int {
	generators := make([]int, rng.IntN(bits.Len(uint(len(g.exact)))))
	for i := range generators {
		generators[i] = rng.IntN(len(g.exact))
	}
	identity := g.index[exactOperation{rotation: [3][3]int{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}]
	members, has := []int{identity}, make([]bool, len(g.exact))
	has[identity] = true
	for i := 0; i < len(members); i++ {
		for _, k := range generators {
			if product, ok := g.index[g.exact[k].after(&g.exact[members[i]])]; ok && !has[product] {
				members, has[product] = append(members, product), true
			}
		}
	}
	slices.Sort(members)
	return members
}

func (g cellGroup) pick(indices []int) (list []operation) {
	for _, i := range indices {
		list = append(list, g.operations[i])
	}
	return list
}

func isLatticeVector(reciprocal *crystal.Cell, v crystal.Cart) bool {
	return !slices.ContainsFunc(reciprocal[:], func(r crystal.Cart) bool { return math.Abs(r.Dot(v)-math.Round(r.Dot(v))) > 1e-4 })
}
