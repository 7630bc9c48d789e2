package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/urfave/cli/v2"
)

// repeatCommand writes out the job and its limits as one command, with the keys of a job file as flags.
func repeatCommand(c *cli.Context) string {
	words := []string{"comlmp", "solve"}
	for _, name := range append(flagNames(jobFlags()), "trials", "time") {
		switch flag := findFlag(c.Command.Flags, name); {
		case !c.IsSet(name):
		case isRepeatable(flag):
			for _, value := range c.StringSlice(name) {
				words = append(words, "--"+name, shellQuote(value))
			}
		case takesValue(flag):
			words = append(words, "--"+name, shellQuote(fmt.Sprint(c.Value(name))))
		case c.Bool(name):
			words = append(words, "--"+name)
		}
	}
	return strings.Join(append(words, "--out", shellQuote(strings.TrimRight(c.String("out"), "/")+"-again")), " ")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

func shellQuote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
