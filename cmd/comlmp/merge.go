package main

import (
	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search"
)

func mergeCommand() *cli.Command {
	return &cli.Command{
		Name:      "merge",
		Usage:     "join the shards of a job into the result of one run",
		ArgsUsage: "DIR...",
		Description: describe(`A trial that several runs have counts once, and those that none has are named. A single
directory that shards share needs no --out, and may be merged while they run.`,
			"comlmp merge part0 part1 part2 --out run",
			"comlmp merge shared-run"),
		Flags: []cli.Flag{outFlag("`DIR` for the joined run: a new one, or one of those to merge"), jsonFlag()},
		Action: func(c *cli.Context) error {
			dirs, out := c.Args().Slice(), c.String("out")
			switch {
			case out == "" && len(dirs) == 1:
				out = dirs[0]
			case out == "" && len(dirs) > 1:
				return fault.Input("--out is missing; name a directory for the joined run")
			}
			result, err := search.Merge(c.Context, out, dirs...)
			if err != nil {
				return err
			}
			warn(c, result.Warnings...)
			addReport(c, out, result)
			return present(c, out, result)
		},
	}
}
