package main

import (
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/version"
)

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:  "version",
		Usage: "print the versions of comlmp and LAMMPS",
		Flags: []cli.Flag{jsonFlag()},
		Action: func(c *cli.Context) error {
			if _, err := arguments(c, 0); err != nil {
				return err
			}
			return printResult(c, map[string]string{"comlmp": version.String()}, func(w io.Writer) {
				fmt.Fprintf(w, "comlmp\t%s\n", version.String())
			})
		},
	}
}
