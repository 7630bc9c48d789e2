package format

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/comlmp/comlmp/crystal"
)

func isLAMMPS(content string) bool {
	l := lines{rest: content}
	for range 100 {
		line, _ := l.nextFilled()
		if words, _ := lammpsWords(line); len(words) > 2 && leadingNumbers(words) > 1 &&
			(words[len(words)-1] == "xhi" || words[len(words)-1] == "avec") {
			return true
		}
	}
	return false
}

func lammpsWords(line string) (words []string, comment string) {
	line, comment, _ = strings.Cut(line, "#")
	return strings.Fields(line), strings.TrimSpace(comment)
}

// lammpsData is a file for LAMMPS's read_data command, in metal or real units.
type lammpsData struct {
	lines
	header map[string][]float64 // by keyword, as in "xlo xhi"
	types  []atomType
	style  string // the comment after "Atoms"
	atoms  []lammpsRow
}

type lammpsRow struct {
	words []string
	line  int
}

func readLAMMPS(content string, r request) ([]Frame, error) {
	d := lammpsData{lines: lines{rest: content}, header: map[string][]float64{}}
	title, _ := d.next()
	if err := d.readSections(); err != nil {
		return nil, d.errorf("%w", err)
	}
	cell, origin, err := d.box()
	frames := []Frame{{Structure: crystal.Structure{Cell: cell}, Title: strings.Trim(title, "# \t")}}
	if err != nil || r.cellOnly {
		return frames, err
	}
	return frames, d.place(&frames[0].Structure, origin, r.Elements)
}

// headerSizes gives the number of values before each keyword that matters.
var headerSizes = map[string]int{
	"atoms": 1, "atom types": 1, "xlo xhi": 2, "ylo yhi": 2, "zlo zhi": 2, "xy xz yz": 3,
	"avec": 3, "bvec": 3, "cvec": 3, "abc origin": 3,
}

var headerLimits = map[string]int{"atoms": maxAtoms, "atom types": maxAtomTypes}

func (d *lammpsData) readSections() error {
	section := ""
	for line, ok := d.nextFilled(); ok; line, ok = d.nextFilled() {
		words, comment := lammpsWords(line)
		var err error
		switch {
		case len(words) == 0:
		case leadingLetters(words[0]) != "" && !slices.ContainsFunc(words, isNumber):
			// Before the header, such a line is more of the title.
			if section = strings.Join(words, " "); len(d.header) == 0 {
				section = ""
			} else if section == "Atoms" {
				d.style = comment
			}
		case section == "":
			err = d.readHeader(words)
		case section == "Atoms":
			if d.atoms = append(d.atoms, lammpsRow{words, d.number}); len(d.atoms) > d.count("atoms") {
				err = fmt.Errorf("there are more atoms than the %d of the header; correct it", d.count("atoms"))
			}
		case section == "Masses" || section == "Atom Type Labels":
			err = d.readType(section == "Masses", words, comment)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func isNumber(word string) bool { return leadingNumbers([]string{word}) == 1 }

func (d *lammpsData) readHeader(words []string) error {
	for n := 1; n <= 3 && n < len(words); n++ {
		keyword := strings.Join(words[n:], " ")
		if headerSizes[keyword] != n {
			continue
		}
		d.header[keyword] = make([]float64, n)
		if err := parseNumbers(d.header[keyword], words); err != nil {
			return err
		}
		if limit := headerLimits[keyword]; limit > 0 {
			if _, ok := parseCount(words[0], limit); !ok {
				return fmt.Errorf("%.40q %s are impossible; the limit is %d", words[0], keyword, limit)
			}
		}
		if keyword == "atom types" {
			d.types = make([]atomType, d.count(keyword))
		}
		return nil
	}
	if last := words[len(words)-1]; slices.Contains([]string{"xhi", "yhi", "zhi", "yz"}, last) {
		return fmt.Errorf("the numbers before %q are not as many as their names", last)
	}
	return nil
}

func (d *lammpsData) count(keyword string) int {
	if v := d.header[keyword]; v != nil {
		return int(v[0])
	}
	return 0
}

func (d *lammpsData) box() (cell crystal.Cell, origin crystal.Cart, err error) {
	general := d.header["avec"] != nil
	keywords := []string{"xlo xhi", "ylo yhi", "zlo zhi"}
	if general {
		keywords = []string{"avec", "bvec", "cvec"}
		copy(origin[:], d.header["abc origin"])
	}
	for i, keyword := range keywords {
		switch v := d.header[keyword]; {
		case v == nil:
			return cell, origin, fmt.Errorf("the header has no %q line; give a LAMMPS data file, as write_data makes it", keyword)
		case general:
			cell[i] = crystal.Cart(v)
		case v[1] <= v[0]:
			return cell, origin, fmt.Errorf("the bounds of %q do not rise; correct them", keyword)
		default:
			origin[i], cell[i][i] = v[0], v[1]-v[0]
		}
	}
	if tilt := d.header["xy xz yz"]; tilt != nil {
		cell[1][0], cell[2][0], cell[2][1] = tilt[0], tilt[1], tilt[2]
	}
	return cell, origin, checkCell(cell)
}

// place adds the atoms to s, in the order of their IDs.
func (d *lammpsData) place(s *crystal.Structure, origin crystal.Cart, given []crystal.Element) error {
	switch {
	case len(d.atoms) < d.count("atoms"):
		return d.errorf("%w", cutShort(len(d.atoms), d.count("atoms")))
	case len(d.atoms) == 0:
		return errors.New("there is no Atoms section")
	case given != nil && len(given) != len(d.types):
		return fmt.Errorf("--elements names %d elements, but the file has %d atom types; give one for each", len(given), len(d.types))
	}
	columns, err := d.columns()
	if err != nil {
		return err
	}
	id := func(row lammpsRow) int { n, _ := strconv.Atoi(row.words[0]); return n }
	slices.SortStableFunc(d.atoms, func(a, b lammpsRow) int { return id(a) - id(b) })
	for i, e := range given {
		d.types[i].element = e
	}
	for _, row := range d.atoms {
		e, position, err := d.atom(row.words, columns)
		if err != nil {
			return fmt.Errorf("line %d: %w", row.line, err)
		}
		s.Elements, s.Positions = append(s.Elements, e), append(s.Positions, s.Cell.Frac(position.Sub(origin)))
	}
	return nil
}

func (d *lammpsData) atom(words []string, c atomColumns) (e crystal.Element, position crystal.Cart, err error) {
	if !c.fits(words) {
		return e, position, fmt.Errorf("%d columns do not fit the atom style; name it, as in \"Atoms # charge\"", len(words))
	}
	if err := parseNumbers(position[:], words[c.x:]); err != nil {
		return e, position, err
	}
	t, err := d.typeIndex(words[c.kind])
	if err == nil && d.types[t].element == 0 {
		if d.types[t].element = d.types[t].guess(); d.types[t].element == 0 {
			err = fmt.Errorf("no label or mass tells the element of atom type %d; name all types in order, as in --elements Si,O", t+1)
		}
	}
	if err != nil {
		return e, position, err
	}
	return d.types[t].element, position, nil
}

// writeLAMMPS writes the atomic style, in the box that LAMMPS wants: a along x, b in the xy plane,
// and no tilt above half an edge.
func writeLAMMPS(b *bytes.Buffer, f Frame) {
	s := f.RightHanded()
	p := s.Cell.Parameters()
	upright, _ := cellFrom(p)
	box := upright
	for _, pair := range [][2]int{{2, 1}, {2, 0}, {1, 0}} {
		v, edge := &box[pair[0]], pair[1]
		half := box[edge][edge] / 2
		if math.Abs(v[edge]) > half*(1+1e-9) {
			*v = v.Sub(box[edge].Scale(math.Round(v[edge] / box[edge][edge])))
		}
		v[edge] = max(-half, min(v[edge], half))
	}
	elements := s.Formula().Elements()
	fmt.Fprintf(b, "# %s\n\n%d atoms\n%d atom types\n\n", f.headingWord(), s.Len(), len(elements))
	for i, axis := range "xyz" {
		fmt.Fprintf(b, "0.0 %s %clo %chi\n", shortest(box[i][i]), axis, axis)
	}
	if math.Abs(box[1][0])+math.Abs(box[2][0])+math.Abs(box[2][1]) > 1e-12 {
		fmt.Fprintf(b, "%s %s %s xy xz yz\n", shortest(box[1][0]), shortest(box[2][0]), shortest(box[2][1]))
	}
	b.WriteString("\nMasses\n\n")
	for i, e := range elements {
		fmt.Fprintf(b, "%d %g # %s\n", i+1, e.Mass(), e)
	}
	b.WriteString("\nAtoms # atomic\n\n")
	for i, e := range s.Elements {
		inside := box.Cart(box.Frac(upright.Cart(s.Positions[i])).Wrap())
		fmt.Fprintf(b, "%d %d %s\n", i+1, slices.Index(elements, e)+1, formatVector(inside))
	}
}
