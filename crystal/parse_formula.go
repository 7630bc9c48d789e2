package crystal

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/comlmp/comlmp/internal/fault"
)

const (
	maxFormulaAtoms  = 1_000_000
	maxFormulaLength = 1000 // also bounds the nesting of brackets
	adductDot        = '·'
)

// ParseFormula reads a composition as people type it: "SiO2", "Si3 O6", "Ca(OH)2", "Al₂O₃",
// "K4[Fe(CN)6]", "CaSO4·2H2O". Counts are whole numbers, and capitals matter: Co is not CO.
func ParseFormula(text string) (Formula, error) {
	if len(text) > maxFormulaLength {
		return nil, fault.Input("the formula is longer than %d characters; write it as in Mg2SiO4", maxFormulaLength)
	}
	p := formulaParser{rest: []rune(strings.Map(plainFormulaRune, text))}
	f, err := p.adducts()
	if err != nil {
		return nil, fault.Input("formula %q: %w", text, err)
	}
	return f, nil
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

type formulaParser struct{ rest []rune }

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
func (p *formulaParser) adducts() (total Formula, err error) {
	for more := true; more; more = p.accept(adductDot) {
		n, err := p.count()
		if err != nil {
			return nil, err
		}
		part, err := p.sequence()
		if err != nil {
			return nil, err
		}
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
func (p *formulaParser) sequence() (total Formula, err error) {
	for total == nil || p.peek() == '(' || unicode.IsLetter(p.peek()) {
		part, err := p.group()
		if err != nil {
			return nil, err
		}
		n, err := p.count()
		if err != nil {
			return nil, err
		}
		if total, err = addMultiple(total, part, n); err != nil {
			return nil, err
		}
	}
	return total, nil
}

func (p *formulaParser) group() (Formula, error) {
	if p.accept('(') {
		inner, err := p.sequence()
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
	return Formula{{e, 1}}, err
}

func (p *formulaParser) count() (int, error) {
	p.peek()
	digits := p.take(func(r rune) bool { return r >= '0' && r <= '9' || r == '.' })
	switch {
	case digits == "":
		return 1, nil
	case strings.Contains(digits, "."):
		return 0, fmt.Errorf("%s is not a whole number; give whole atoms, as in Mg3FeSi2O8, and a hydrate as CaSO4*2H2O", digits)
	case digits[0] == '0':
		return 0, fmt.Errorf("the count %s starts with a zero; oxygen is the letter O", digits)
	}
	n, err := strconv.Atoi(digits)
	if err != nil || n > maxFormulaAtoms {
		return 0, errTooManyAtoms
	}
	return n, nil
}

func (p *formulaParser) unexpected() error {
	const hint = "write it as in Mg2SiO4 or Ca(OH)2, without charges"
	if p.peek() < 0 {
		return errors.New("it is incomplete; " + hint)
	}
	return fmt.Errorf("unexpected %q; %s", p.peek(), hint)
}

var errTooManyAtoms = fmt.Errorf("more than %d atoms; give the contents of one cell", maxFormulaAtoms)

func addMultiple(total, part Formula, n int) (Formula, error) {
	for _, t := range part {
		total = total.add(t.Element, t.Count*n)
	}
	if total.Len() > maxFormulaAtoms {
		return nil, errTooManyAtoms
	}
	return total, nil
}
