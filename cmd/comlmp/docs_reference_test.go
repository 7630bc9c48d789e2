package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/testenv"
)

var update = flag.Bool("update", false, "rewrite the flags in docs/commands.md")

func TestDocsCommandReference(t *testing.T) {
	const name, marker = "docs/commands.md", "-update -->\n"
	have := readProjectFile(t, name)
	head, _, _ := strings.Cut(have, marker)
	for _, command := range newApp().VisibleCommands() {
		if !strings.Contains(head, "[`"+command.Name+"`]") {
			t.Errorf("the table of %s lacks %s", name, command.Name)
		}
	}
	r := reference{described: map[string]bool{}}
	r.addCommands("comlmp", newApp().VisibleCommands())
	want := head + marker + r.String()
	if *update {
		testenv.Check(t, os.WriteFile(filepath.Join(testenv.Root(t), name), []byte(want), 0o600))
	} else if have != want {
		t.Errorf("%s differs from the help; run go test ./cmd/comlmp -run CommandReference -update", name)
	}
}

func TestDocsHaveEveryKeyOfAJob(t *testing.T) {
	code := readPage(t, "docs/job-file.md").code
	for _, key := range flagNames(solveCommand().Flags) {
		if !slices.Contains(code, snippet{text: key}) {
			t.Errorf("docs/job-file.md lacks the key %s", key)
		}
	}
}

// reference lists the flags of commands in Markdown. A flag that several share is described once.
type reference struct {
	strings.Builder
	described map[string]bool
}

func (r *reference) addCommands(parent string, commands []*cli.Command) {
	for _, command := range commands {
		path := parent + " " + command.Name
		if len(command.Subcommands) > 0 {
			r.addCommands(path, command.VisibleCommands())
			continue
		}
		fmt.Fprintf(r, "\n### %s\n\n`%s`: %s.\n", path, strings.TrimSpace(path+" "+command.ArgsUsage), command.Usage)
		r.addFlags(command.VisibleFlags())
	}
}

func (r *reference) addFlags(flags []cli.Flag) {
	var rows, shared []string
	for _, f := range flags {
		help := f.String()
		if r.described[help] {
			shared = append(shared, "`--"+f.Names()[0]+"`")
			continue
		}
		r.described[help] = true
		names, usage, _ := strings.Cut(strings.ReplaceAll(help, "|", `\|`), "\t")
		names, _, _ = strings.Cut(names, " [ ") // The help shows a repeatable flag twice.
		rows = append(rows, fmt.Sprintf("| `%s` | %s |\n", names, usage))
	}
	if len(rows) > 0 {
		fmt.Fprintf(r, "\n| flag | meaning |\n|---|---|\n%s", strings.Join(rows, ""))
	}
	if len(shared) > 0 {
		fmt.Fprintf(r, "\nAs above: %s.\n", strings.Join(shared, ", "))
	}
}
