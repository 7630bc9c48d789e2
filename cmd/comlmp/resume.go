package main

import (
	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/search"
)

func resumeCommand() *cli.Command {
	return &cli.Command{
		Name:      "resume",
		Usage:     "continue a run that was stopped, or extend a finished one",
		ArgsUsage: "DIR",
		Description: describe(`The run ends with the trials that it would have had undisturbed, and needs none of its input
files. --trials and --time replace its limits: the trials count from its start, the time from now.`,
			"comlmp resume run",
			"comlmp resume run --trials 1000",
			"comlmp resume run --trajectory best"),
		Flags: runFlags(),
		Action: func(c *cli.Context) error {
			args, err := arguments(c, 1)
			if err != nil {
				return err
			}
			return runTrials(c, args[0], func(o search.Options) (*search.Result, error) {
				return search.Resume(c.Context, args[0], o)
			})
		},
	}
}
