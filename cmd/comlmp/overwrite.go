package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search"
)

// What the start of a file has if comlmp wrote it, and can write it again.
const (
	anyFile       = ""
	simulatedScan = "# title = " + simulatedTitle
	convertedScan = "# 2theta intensity"
	reportPage    = "<html"
)

// inputFlags may name a file that the command reads.
var inputFlags = []string{"potential", "cell", "start", "pattern", "peaks"}

// makeWayFor must precede the writing of a file that the user named. It refuses the files of a run.
// Of the command's own input, and of a file without the mark, it keeps a copy.
func makeWayFor(c *cli.Context, path, mark string) error {
	if search.BelongsToRun(path) {
		return fault.Input("%s is part of a run, which writing to it would damage; choose another name", path)
	}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil //nolint:nilerr // there is nothing to lose, and the writer explains a bad path
	}
	if !isInput(c, path) && startHas(path, mark) {
		return nil
	}
	kept, err := keepCopy(path)
	if err != nil {
		return fault.Input("cannot keep a copy of %s before replacing it: %w; choose another name", path, err)
	}
	warn(c, fmt.Sprintf("%s is replaced; a copy of the old file is kept as %s", path, kept))
	return nil
}

func isInput(c *cli.Context, path string) bool {
	inputs := c.Args().Slice()
	if c.Command.Name == "convert" { // Its last argument is the output.
		inputs = inputs[:1]
	}
	for _, name := range inputFlags {
		inputs = append(inputs, c.String(name))
	}
	return slices.ContainsFunc(inputs, func(input string) bool { return sameFile(input, path) })
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

func startHas(path, mark string) bool {
	const start = 1024
	file, err := os.Open(path)
	if err != nil {
		return mark == anyFile
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, start))
	return strings.Contains(string(head), mark)
}

// keepCopy takes the first free name of path.bak, path.bak2 and so on.
func keepCopy(path string) (string, error) {
	old, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = old.Close() }()
	for n, name := 2, path+".bak"; ; n, name = n+1, path+".bak"+strconv.Itoa(n) {
		kept, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			continue
		} else if err != nil {
			return "", err
		}
		_, err = io.Copy(kept, old)
		return name, errors.Join(err, kept.Close())
	}
}
