package main

import (
	"fmt"
	"io"
	"runtime"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/version"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/search"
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
			v := search.Versions{Comlmp: version.String(), LAMMPS: lmp.Version(), Go: runtime.Version()}
			return printResult(c, v, func(w io.Writer) {
				fmt.Fprintf(w, "comlmp\t%s\nLAMMPS\t%s\nGo\t%s %s/%s\n", v.Comlmp, v.LAMMPS, v.Go, runtime.GOOS, runtime.GOARCH)
			})
		},
	}
}
