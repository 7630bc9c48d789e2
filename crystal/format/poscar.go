package format

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
)

func isPOSCAR(content string) bool {
	p := poscar{lines: lines{rest: content}}
	p.readTitle()
	if n := leadingNumbers(p.words()); n != 1 && n != 3 {
		return false
	}
	for range 3 {
		if leadingNumbers(p.words()) != 3 {
			return false
		}
	}
	// Columns of a scan look alike so far, but do not go on to species and a letter.
	return slices.ContainsFunc([][]string{p.words(), p.words(), p.words()}, func(words []string) bool {
		return len(words) > 0 && leadingNumbers(words) == 0
	})
}

// poscar reads the sections of a file in turn.
type poscar struct {
	lines
	Frame
	scale  crystal.Cart
	names  []string // of the species; VASP 4 has none
	counts []int
	labels []string // the word after each position
}

// words returns the next line that has any, without its comment.
func (p *poscar) words() []string {
	for line, ok := p.nextFilled(); ok; line, ok = p.nextFilled() {
		if i := strings.IndexAny(line, "!#"); i != 0 {
			if i > 0 {
				line = line[:i]
			}
			return strings.Fields(line)
		}
	}
	return nil
}

func (p *poscar) peek() []string {
	ahead := poscar{lines: p.lines}
	return ahead.words()
}

func readPOSCAR(content string, r request) ([]Frame, error) {
	p := poscar{lines: lines{rest: content}}
	p.readTitle()
	sections := []func() error{p.readCell, p.readSpecies, p.readPositions}
	if r.cellOnly {
		sections = sections[:1]
	}
	for _, read := range sections {
		if err := read(); err != nil {
			return nil, p.errorf("%w", err)
		}
	}
	if r.cellOnly {
		return []Frame{p.Frame}, nil
	}
	species, err := p.species(r.Elements)
	for i, e := range species {
		p.Elements = append(p.Elements, slices.Repeat([]crystal.Element{e}, p.counts[i])...)
	}
	if labelled := p.labelledSpecies(); err == nil && p.names != nil && labelled != nil && !slices.Equal(labelled, species) {
		p.warnf("the species are %v, but the symbols after the positions say %v", species, labelled)
	}
	return []Frame{p.Frame}, err
}

// readTitle allows for an empty title, and for empty lines above one that is not.
func (p *poscar) readTitle() {
	p.Title, _ = p.next()
	ahead := p.lines
	if line, _ := ahead.nextFilled(); strings.TrimSpace(p.Title) == "" && leadingNumbers(strings.Fields(line)) == 0 {
		p.Title, p.lines = line, ahead
	}
	p.Title = strings.TrimSpace(p.Title)
}

func (p *poscar) readCell() error {
	words := p.words()
	factors := p.scale[:1]
	if leadingNumbers(words) >= 3 {
		factors = p.scale[:]
	}
	if err := parseNumbers(factors, words); err != nil {
		return err
	}
	for i := range p.Cell {
		if err := parseNumbers(p.Cell[i][:], p.words()); err != nil {
			return err
		}
	}
	if k := p.scale[0]; len(factors) == 1 {
		if k < 0 { // the volume
			k = math.Cbrt(-k / p.Cell.Volume())
		}
		p.scale = crystal.Cart{k, k, k}
	}
	if slices.Min(p.scale[:]) <= 0 {
		return errors.New("the scale is impossible; give one factor, three positive factors or a negative volume")
	}
	p.Cell = crystal.Cell{p.scaled(p.Cell[0]), p.scaled(p.Cell[1]), p.scaled(p.Cell[2])}
	return checkCell(p.Cell)
}

func (p *poscar) scaled(v crystal.Cart) crystal.Cart {
	return crystal.Cart{v[0] * p.scale[0], v[1] * p.scale[1], v[2] * p.scale[2]}
}

// readSpecies reads names and counts. VASP breaks both over lines when there are many.
func (p *poscar) readSpecies() error {
	for words := p.peek(); words != nil && leadingNumbers(words) == 0 && len(p.names) < maxAtoms; words = p.peek() {
		p.names = append(p.names, p.words()...)
	}
	total := 0
	for len(p.counts) < max(len(p.names), 1) {
		words := p.words()
		if leadingNumbers(words) == 0 {
			return errors.New("the numbers of atoms are missing or too few; give one for each species")
		}
		for _, word := range words[:leadingNumbers(words)] {
			n, ok := parseCount(word, math.MaxInt32)
			if !ok && word != "0" {
				return fmt.Errorf("%.40q is no number of atoms; give a whole number for each species", word)
			}
			if p.counts, total = append(p.counts, n), total+n; total > maxAtoms {
				return errTooManyAtoms
			}
		}
	}
	if p.names != nil && len(p.names) != len(p.counts) {
		return fmt.Errorf("%d numbers of atoms for %d species; give one for each", len(p.counts), len(p.names))
	}
	return nil
}

// readMode reports whether positions are Cartesian. Like VASP, it looks at first letters only.
func (p *poscar) readMode() (cartesian bool) {
	for range 2 {
		if words := p.peek(); words == nil || leadingNumbers(words) > 0 {
			break
		}
		if letter := p.words()[0][0] | ' '; letter != 's' { // not "Selective dynamics"
			return letter == 'c' || letter == 'k'
		}
	}
	return false
}

// commentMarks are dropped after a position, since the comment may name the element.
var commentMarks = strings.NewReplacer("!", " ", "#", " ")

func (p *poscar) readPositions() error {
	cartesian, total := p.readMode(), 0
	for _, n := range p.counts {
		total += n
	}
	for range total {
		line, ok := p.nextFilled()
		if !ok {
			return cutShort(len(p.Positions), total)
		}
		words := strings.Fields(commentMarks.Replace(line))
		var v crystal.Cart
		if err := parseNumbers(v[:], words); err != nil {
			return err
		}
		if cartesian {
			v = crystal.Cart(p.Cell.Frac(p.scaled(v)))
		}
		p.Positions, p.labels = append(p.Positions, crystal.Frac(v)), append(p.labels, positionLabel(words[3:]))
	}
	return p.checkEnd()
}

// checkEnd looks at the line after the atoms. Velocities are set off by a blank line or a word.
func (p *poscar) checkEnd() error {
	line, _ := p.next()
	switch {
	case strings.Contains(line, "configuration="):
		return errors.New("this is an XDATCAR, which is not read; use the CONTCAR, or convert it to extended XYZ")
	case leadingNumbers(strings.Fields(line)) >= 3:
		return fmt.Errorf("there are more positions than the %d that the numbers of atoms add up to; correct these", len(p.Positions))
	}
	return nil
}

// writePOSCAR writes the VASP 5 form, with the atoms of each element together.
func writePOSCAR(b *bytes.Buffer, f Frame) {
	f.Structure = f.RightHanded() // VASP refuses left-handed axes.
	fmt.Fprintf(b, "%s\n1.0\n", f.heading())
	for _, v := range f.Cell {
		fmt.Fprintln(b, formatVector(v))
	}
	var names, counts, positions strings.Builder
	for _, term := range f.Formula() {
		fmt.Fprintf(&names, " %4s", term.Element)
		fmt.Fprintf(&counts, " %4d", term.Count)
		for i, e := range f.Elements {
			if e == term.Element {
				fmt.Fprintln(&positions, formatVector(crystal.Cart(f.Positions[i])))
			}
		}
	}
	fmt.Fprintf(b, "%s\n%s\nDirect\n%s", &names, &counts, &positions)
}
