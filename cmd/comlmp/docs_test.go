package main

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/russross/blackfriday/v2"
	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/testenv"
)

// page is README.md or a file of docs/.
type page struct {
	// name is relative to the project's root.
	name           string
	anchors, links []string
	// code has the blocks and, with no language, the spans within the text.
	code []snippet
}

type snippet struct{ language, text string }

func readPages(t *testing.T) (pages []page) {
	t.Helper()
	names, err := filepath.Glob(filepath.Join(testenv.Root(t), "docs", "*.md"))
	if err != nil || len(names) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, name := range names {
		pages = append(pages, readPage(t, filepath.Join("docs", filepath.Base(name))))
	}
	return append(pages, readPage(t, "README.md"))
}

func readPage(t *testing.T, name string) page {
	t.Helper()
	p := page{name: name}
	parser := blackfriday.New(blackfriday.WithExtensions(blackfriday.CommonExtensions))
	parser.Parse([]byte(readProjectFile(t, name))).Walk(func(n *blackfriday.Node, entering bool) blackfriday.WalkStatus {
		switch {
		case !entering:
		case n.Type == blackfriday.Heading:
			p.anchors = append(p.anchors, anchor(n))
		case n.Type == blackfriday.Link, n.Type == blackfriday.Image:
			p.links = append(p.links, string(n.Destination))
		case n.Type == blackfriday.CodeBlock, n.Type == blackfriday.Code:
			p.code = append(p.code, snippet{string(n.Info), string(n.Literal)})
		}
		return blackfriday.GoToNext
	})
	return p
}

func readProjectFile(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(testenv.Root(t), name))
	testenv.Check(t, err)
	return string(content)
}

var punctuation = regexp.MustCompile(`[^\pL\pN _-]`)

// anchor names a heading as GitHub does.
func anchor(heading *blackfriday.Node) string {
	var title []byte
	heading.Walk(func(n *blackfriday.Node, _ bool) blackfriday.WalkStatus {
		title = append(title, n.Literal...)
		return blackfriday.GoToNext
	})
	return strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(string(title)), ""), " ", "-")
}

func TestDocsLinksLeadSomewhere(t *testing.T) {
	for _, p := range readPages(t) {
		for _, link := range p.links {
			if err := follow(t, p, link); err != nil {
				t.Errorf("%s links to %s: %v", p.name, link, err)
			}
		}
	}
}

func follow(t *testing.T, from page, link string) error {
	t.Helper()
	address, err := url.Parse(link)
	if err != nil || address.IsAbs() {
		return err
	}
	target := from.name
	if address.Path != "" {
		target = filepath.Join(filepath.Dir(from.name), address.Path)
	}
	if _, err := os.Stat(filepath.Join(testenv.Root(t), target)); err != nil {
		return err
	}
	if address.Fragment != "" && !slices.Contains(readPage(t, target).anchors, address.Fragment) {
		return fmt.Errorf("%s has no such heading", target)
	}
	return nil
}

func TestDocsAreListedInTheREADME(t *testing.T) {
	links := append(readPage(t, "README.md").links, "README.md")
	for _, p := range readPages(t) {
		if !slices.Contains(links, p.name) {
			t.Errorf("README.md does not link to %s", p.name)
		}
	}
}

var (
	comlmpCall = regexp.MustCompile(`(?m)(?:^|[ (]|bin/)comlmp +([a-z][^|)#>;&\n]*)`)
	makeCall   = regexp.MustCompile(`(?m)^make ([a-z-]+)`)
)

func TestDocsNameOnlyWhatExists(t *testing.T) {
	makefile := readProjectFile(t, "Makefile")
	for _, p := range readPages(t) {
		for _, code := range p.code {
			if !slices.Contains([]string{"", "sh", "bash"}, code.language) {
				continue
			}
			text := strings.ReplaceAll(code.text, "\\\n", " ")
			for _, call := range comlmpCall.FindAllStringSubmatch(text, -1) {
				if word := firstUnknown(strings.Fields(call[1])); word != "" {
					t.Errorf("%s: %s is unknown in: comlmp %s", p.name, word, call[1])
				}
			}
			for _, call := range makeCall.FindAllStringSubmatch(text, -1) {
				if !strings.Contains(makefile, "\n"+call[1]+":") {
					t.Errorf("%s: the Makefile has no target %s", p.name, call[1])
				}
			}
		}
	}
}

// firstUnknown returns the first word that is no command or flag where it stands. Unlike the program,
// it lets a flag go without its value, as it does in a sentence.
func firstUnknown(words []string) string {
	command := &cli.Command{Subcommands: append(commands(), &cli.Command{Name: "help"})}
	for _, word := range words {
		if name, isLong := strings.CutPrefix(word, "--"); isLong {
			if name, _, _ = strings.Cut(name, "="); findFlag(append(command.Flags, cli.HelpFlag), name) == nil {
				return word
			}
		} else if len(command.Subcommands) > 0 {
			if command = command.Command(word); command == nil {
				return word
			}
		}
	}
	return ""
}
