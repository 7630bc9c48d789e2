package crystal

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/comlmp/comlmp/internal/fault"
)

const (
	maxFormulaAtoms  = 1_000_000
	maxFormulaLength = 1000 // also bounds the nesting of brackets
	leastAmount      = 1e-6
	adductDot        = '·'
)

// ParseFormula reads a composition as people type it: "SiO2", "Si3 O6", "Ca(OH)2", "Al₂O₃",
// "K4[Fe(CN)6]", "CaSO4·2H2O". Counts are whole numbers, and capitals matter: Co is not CO.
func ParseFormula(text string) (Formula, error) {
	c, err := parse(text, true)
	f, _ := c.Whole()
	return f, err
}

// ParseComposition is [ParseFormula] with fractions and shared sites, as minerals are published:
// "Mg1.8Fe0.2SiO4", "K.84Na.16Cl", "CaSO4·0.5H2O". In "(Mg,Fe)2SiO4", the first element gets
// four fifths of the sites, and the others share the rest.
func ParseComposition(text string) (Composition, error) { return parse(text, false) }

// Brackets lists what each innermost pair of brackets adds to a composition, where that is several elements.
// They share a site, as in "K(AlSi3)O8", or form a group, as in "Ca(OH)2". It returns nil for a faulty text.
func Brackets(text string) []Composition {
	p, err := newFormulaParser(text, false)
	if err == nil {
		_, err = p.adducts()
	}
	if err != nil {
		return nil
	}
	return p.brackets
}

const firstShare = 0.8

// periodBeforePart is no decimal point, but the dot of CaCl2.H2O.
var periodBeforePart = regexp.MustCompile(`\.( *[A-Z(])`)

func newFormulaParser(text string, whole bool) (*formulaParser, error) {
	if len(text) > maxFormulaLength {
		return nil, fault.Input("the formula is longer than %d characters; write it as in Mg2SiO4", maxFormulaLength)
	}
	plain := periodBeforePart.ReplaceAllString(strings.Map(plainFormulaRune, text), string(adductDot)+"$1")
	return &formulaParser{rest: []rune(plain), whole: whole}, nil
}

func parse(text string, whole bool) (Composition, error) {
	p, err := newFormulaParser(text, whole)
	if err != nil {
		return nil, err
	}
	c, err := p.adducts()
	if err != nil {
		return nil, fault.Input("formula %q: %w", text, err)
	}
	return c, nil
}

// plainFormulaRune undoes typography and TeX, and makes all brackets round.
func plainFormulaRune(r rune) rune {
	switch {
	case r >= '₀' && r <= '₉':
		return '0' + r - '₀'
	case strings.ContainsRune("•∙⋅・*", r):
		return adductDot
	case r == '[':
		return '('
	case r == ']':
		return ')'
	case unicode.IsSpace(r) || strings.ContainsRune("_{}$'\"\ufeff\u200b", r):
		return ' '
	}
	return r
}

type formulaParser struct {
	rest []rune
	// whole refuses fractions.
	whole    bool
	brackets []Composition
}

// repeatBrackets multiplies those from the first on.
func (p *formulaParser) repeatBrackets(first int, n float64) {
	for i := first; i < len(p.brackets); i++ {
		p.brackets[i] = Composition(nil).Plus(n, p.brackets[i]...)
	}
}

// peek skips spaces and returns the next character, or −1 at the end.
func (p *formulaParser) peek() rune {
	p.take(func(r rune) bool { return r == ' ' })
	if len(p.rest) == 0 {
		return -1
	}
	return p.rest[0]
}

func (p *formulaParser) accept(r rune) bool {
	if p.peek() != r {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

func (p *formulaParser) take(wanted func(rune) bool) string {
	n := 0
	for n < len(p.rest) && wanted(p.rest[n]) {
		n++
	}
	taken := string(p.rest[:n])
	p.rest = p.rest[n:]
	return taken
}

// adducts reads the whole text: parts joined by dots, each with an optional coefficient.
func (p *formulaParser) adducts() (total Composition, err error) {
	for more := true; more; more = p.accept(adductDot) {
		n, err := p.count(nil)
		if err != nil {
			return nil, err
		}
		first := len(p.brackets)
		part, err := p.sequence()
		if err != nil {
			return nil, err
		}
		p.repeatBrackets(first, n)
		if total, err = addMultiple(total, part, n); err != nil {
			return nil, err
		}
	}
	if p.peek() >= 0 {
		return nil, p.unexpected()
	}
	return total, nil
}

// sequence reads elements and bracketed groups, each with an optional count.
func (p *formulaParser) sequence() (total Composition, err error) {
	for total == nil || p.peek() == '(' || unicode.IsLetter(p.peek()) {
		first := len(p.brackets)
		part, err := p.group()
		if err != nil {
			return nil, err
		}
		n, err := p.count(part)
		if err != nil {
			return nil, err
		}
		if len(part) > 1 && len(p.brackets) == first {
			p.brackets = append(p.brackets, part)
		}
		p.repeatBrackets(first, n)
		if total, err = addMultiple(total, part, n); err != nil {
			return nil, err
		}
	}
	return total, nil
}

func (p *formulaParser) group() (Composition, error) {
	if p.accept('(') {
		inner, err := p.shared()
		if err == nil && !p.accept(')') {
			err = p.unexpected()
		}
		return inner, err
	}
	first := p.peek()
	if !unicode.IsLetter(first) {
		return nil, p.unexpected()
	}
	p.accept(first)
	e, err := ParseElement(string(first) + p.take(unicode.IsLower))
	return Composition{{e, 1}}, err
}

// shared reads what stands in brackets: a sequence, or several with commas that share a site.
func (p *formulaParser) shared() (Composition, error) {
	first, err := p.sequence()
	var others Composition
	n := 0.0
	for ; err == nil && !p.whole && p.accept(','); n++ {
		var next Composition
		next, err = p.sequence()
		others = others.Plus(1, next...)
	}
	switch {
	case n == 0:
		return first, err
	case len(first) == 1 && first[0].Amount != 1: // (Mg0.9,Fe0.1) states its shares
		return first.Plus(1, others...), err
	}
	return Composition(nil).Plus(firstShare, first...).Plus((1-firstShare)/n, others...), err
}

// count reads the amount of a part, which is nil for a coefficient.
func (p *formulaParser) count(of Composition) (float64, error) {
	p.peek()
	digits := p.take(func(r rune) bool { return r >= '0' && r <= '9' || r == '.' })
	whole, decimals, _ := strings.Cut(digits, ".")
	fractional := strings.Trim(decimals, "0") != ""
	switch {
	case digits == "":
		return 1, nil
	case fractional && p.whole:
		return 0, fmt.Errorf("%s is not a whole number; give whole atoms, as in Mg3FeSi2O8, and a hydrate as CaSO4*2H2O", digits)
	case fractional && of != nil && whole != "0" && p.startsAdduct(of, whole != ""):
		return 0, fmt.Errorf("the point in %s may mean a fraction or a hydrate; write a hydrate as CaSO4*2H2O, and a space after a fraction", digits)
	case digits[0] == '0' && whole != "0" || digits == "0":
		return 0, fmt.Errorf("the count %s starts with a zero; oxygen is the letter O", digits)
	}
	n, err := strconv.ParseFloat(digits, 64)
	switch {
	case n > maxFormulaAtoms:
		return 0, errTooManyAtoms
	case err != nil || n < leastAmount || strings.HasSuffix(digits, "."):
		return 0, fmt.Errorf("%s is no amount; write it as in Mg1.8Fe0.2SiO4, and a hydrate as CaSO4*2H2O", digits)
	}
	return n, nil
}

// startsAdduct reports whether what follows a number with a point looks like the second part of
// CaSO4.2H2O or Al2O3.2SiO2.
func (p *formulaParser) startsAdduct(before Composition, hasWholePart bool) bool {
	rest := string(p.rest)
	if strings.HasPrefix(rest, "H2O") || strings.HasPrefix(rest, "(H2O)") && hasWholePart && strings.HasSuffix(rest, ")") || strings.HasPrefix(rest, "NH3") {
		return true
	}
	again := regexp.MustCompile(`^[A-Z][A-Za-z0-9]*` + before[0].Element.String() + `\d*$`)
	return hasWholePart && again.MatchString(rest)
}

func (p *formulaParser) unexpected() error {
	const hint = "write it as in Mg2SiO4 or Ca(OH)2, without charges"
	if p.peek() < 0 {
		return errors.New("it is incomplete; " + hint)
	}
	return fmt.Errorf("unexpected %q; %s", p.peek(), hint)
}

var errTooManyAtoms = fmt.Errorf("more than %d atoms; give the contents of one cell", maxFormulaAtoms)

func addMultiple(total, part Composition, n float64) (Composition, error) {
	if total = total.Plus(n, part...); total.Total() > maxFormulaAtoms {
		return nil, errTooManyAtoms
	}
	return total, nil
}
