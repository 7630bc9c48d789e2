package pattern

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

const maxElements = 500_000

// element is a node of an XML document. Vendors move elements between versions, so the readers look
// for them by name at any depth. A nil element is empty.
type element struct {
	name       string
	attributes []xml.Attr
	content    []byte
	children   []*element
}

// parseXML returns a nameless element that holds the document.
func parseXML(content string) (*element, error) {
	decoder := xml.NewDecoder(strings.NewReader(content))
	// The content is decoded already, whatever encoding it declares.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	open, count := []*element{{}}, 0
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0], nil
		} else if err != nil {
			line, _ := decoder.InputPos()
			return nil, fmt.Errorf("line %d: broken XML: %w", line, errCutShort)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if count++; count > maxElements || len(open) > maxNesting {
				return nil, fmt.Errorf("XML beyond the limits of %d elements and %d levels", maxElements, maxNesting)
			}
			child := &element{name: token.Name.Local, attributes: token.Attr}
			parent.children, open = append(parent.children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if len(parent.children) == 0 {
				parent.content = append(parent.content, token...)
			}
		}
	}
}

// all returns the outermost elements of a name below e.
func (e *element) all(name string) (found []*element) {
	if e == nil {
		return nil
	}
	for _, child := range e.children {
		if child.name == name {
			found = append(found, child)
		} else {
			found = append(found, child.all(name)...)
		}
	}
	return found
}

func (e *element) first(name string) *element {
	if found := e.all(name); len(found) > 0 {
		return found[0]
	}
	return nil
}

// having returns the first element of a name whose attribute has a value.
func (e *element) having(name, attribute, value string) *element {
	for _, candidate := range e.all(name) {
		if candidate.attribute(attribute) == value {
			return candidate
		}
	}
	return nil
}

func (e *element) attribute(name string) string {
	if e != nil {
		for _, a := range e.attributes {
			if a.Name.Local == name {
				return a.Value
			}
		}
	}
	return ""
}

func (e *element) text() string {
	if e == nil {
		return ""
	}
	return strings.TrimSpace(string(e.content))
}

func (e *element) numbers() ([]float64, error) {
	list, err := appendNumbers(nil, e.text())
	if err != nil {
		return nil, fmt.Errorf("<%s>: %w", e.name, err)
	}
	return list, nil
}
