package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/cpuguy83/go-md2man/v2/md2man"
	"github.com/urfave/cli/v2"
)

func manCommand() *cli.Command {
	return &cli.Command{
		Name:        "man",
		Usage:       "print the manual page",
		Description: describe("The page holds the help of every command.", "comlmp man | man -l -"),
		Action: func(c *cli.Context) error {
			if _, err := arguments(c, 0); err != nil {
				return err
			}
			_, err := c.App.Writer.Write(md2man.Render([]byte(manual(c.App))))
			return err
		},
	}
}

// manual returns the page in Markdown. The library's own page leaves out the commands' arguments,
// descriptions and examples.
func manual(app *cli.App) string {
	var page strings.Builder
	fmt.Fprintf(&page, "%% COMLMP 1 \"\" \"comlmp %s\" \"User Commands\"\n\n", app.Version)
	fmt.Fprintf(&page, "# NAME\n\ncomlmp - %s\n\n# SYNOPSIS\n\n%s\n\n# DESCRIPTION\n\n", app.Usage, escapeMarkdown(app.UsageText))
	writeDescription(&page, app.Description)
	fmt.Fprint(&page, "# COMMANDS\n\n")
	writeCommands(&page, app.Name, app.VisibleCommands())
	return page.String()
}

func writeCommands(w io.Writer, parent string, commands []*cli.Command) {
	for _, command := range commands {
		if command.Name == "help" {
			continue
		}
		path := parent + " " + command.Name
		fmt.Fprintf(w, "### %s %s\n\n", path, escapeMarkdown(command.ArgsUsage))
		fmt.Fprintf(w, "%s%s.\n\n", strings.ToUpper(command.Usage[:1]), escapeMarkdown(command.Usage[1:]))
		writeDescription(w, command.Description)
		for _, flag := range command.VisibleFlags() {
			if flag != cli.HelpFlag {
				name, usage, _ := strings.Cut(flag.String(), "\t")
				fmt.Fprintf(w, "**%s**\n: %s\n\n", escapeMarkdown(name), escapeMarkdown(usage))
			}
		}
		writeCommands(w, path, command.VisibleCommands())
	}
}

// writeDescription keeps the layout of paragraphs with indented lines, such as examples.
func writeDescription(w io.Writer, description string) {
	for paragraph := range strings.SplitSeq(description, "\n\n") {
		if strings.HasPrefix(paragraph, " ") || strings.Contains(paragraph, "\n ") {
			fmt.Fprintf(w, "```\n%s\n```\n\n", paragraph)
		} else {
			fmt.Fprintf(w, "%s\n\n", escapeMarkdown(paragraph))
		}
	}
}

var escapeMarkdown = strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "`", "\\`", "<", `\<`, "[", `\[`).Replace
