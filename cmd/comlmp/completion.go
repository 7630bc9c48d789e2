package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/fault"
)

func completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print a completion script for a shell",
		ArgsUsage: "bash|zsh|fish",
		Description: describe(`"make install" and the Debian package put these scripts where the shells find them.`,
			"source <(comlmp completion bash)"),
		Action: printCompletion,
	}
}

func printCompletion(c *cli.Context) error {
	args, err := arguments(c, 1)
	if err != nil {
		return err
	}
	root := &cli.Command{Subcommands: c.App.VisibleCommands(), Flags: c.App.VisibleFlags()}
	var script string
	switch args[0] {
	case "bash":
		script = fmt.Sprintf(bashCompletion, completionCases(root))
	case "zsh":
		script = fmt.Sprintf(zshCompletion, completionCases(root))
	case "fish":
		script, err = c.App.ToFishCompletion()
		// The library forbids file names after every flag, but many of ours take one.
		script = strings.ReplaceAll(script, "' -f -l ", "' -l ")
	default:
		err = fault.Input("there is no completion for %q; choose bash, zsh or fish", args[0])
	}
	if err != nil {
		return err
	}
	_, err = io.WriteString(c.App.Writer, script)
	return err
}

// completionCases returns the branches of a shell "case" on the words typed so far. Each sets the
// commands and the flags that may follow.
func completionCases(root *cli.Command) string {
	var cases strings.Builder
	var add func(path string, command *cli.Command)
	add = func(path string, command *cli.Command) {
		var names []string
		for _, sub := range command.VisibleCommands() {
			if sub.Name != "help" {
				add(path+sub.Name+" ", sub) // first, because the first match wins
				names = append(names, sub.Name)
			}
		}
		flags := "--help"
		for _, name := range flagNames(command.VisibleFlags()) {
			if name != "help" {
				flags += " --" + name
			}
		}
		fmt.Fprintf(&cases, "\t%q*) subcommands=%q flags=%q ;;\n", path, strings.Join(names, " "), flags)
	}
	add("", root)
	return cases.String()
}

const bashCompletion = `_comlmp() {
	local word=${COMP_WORDS[COMP_CWORD]} subcommands flags
	case "${COMP_WORDS[*]:1:COMP_CWORD-1} " in
%s	esac
	[[ $word == -* ]] || flags=
	mapfile -t COMPREPLY < <(compgen -W "$subcommands $flags" -- "$word")
}
complete -o default -F _comlmp comlmp
`

const zshCompletion = `#compdef comlmp
_comlmp() {
	local subcommands flags
	case "${words[2,CURRENT-1]} " in
%s	esac
	if [[ $PREFIX == -* ]]; then
		compadd -- ${=flags}
	elif [[ -n $subcommands ]]; then
		compadd -- ${=subcommands}
	else
		_files
	fi
}
if [[ $funcstack[1] == _comlmp ]]; then _comlmp; else compdef _comlmp comlmp; fi
`
