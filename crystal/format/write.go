package format

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/comlmp/comlmp/internal/atomicfile"
	"github.com/comlmp/comlmp/internal/cif"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/text"
)

// WriteFile writes frames in the format that the file's name implies. The file appears whole or not at all.
func WriteFile(path string, frames ...Frame) error {
	f, ok := ForPath(path)
	if !ok {
		return fault.Input("%s: the name implies no structure format; use one of: %s", path, Summary())
	}
	if err := f.check(path, frames); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return f.write(w, frames) })
}

// Write writes frames in the format with this name. Extended XYZ may be written a frame at a time.
func Write(w io.Writer, name string, frames ...Frame) error {
	formats := Formats()
	i := slices.IndexFunc(formats, func(f Format) bool { return f.Name == name })
	if i < 0 {
		return fault.Input("unknown structure format %q", name)
	}
	if err := formats[i].check(name, frames); err != nil {
		return err
	}
	return formats[i].write(w, frames)
}

func (f Format) check(target string, frames []Frame) error {
	if len(frames) > 1 && !f.ManyFrames {
		return fault.Input("%s: a %s file holds one structure, not %d; pick one with --frame", target, f.Description, len(frames))
	}
	for _, frame := range frames {
		if err := cmp.Or(checkCell(frame.Cell), checkAtoms(frame.Structure)); err != nil {
			return fault.Input("cannot write %s: %w", target, err)
		}
		if err := RequireWhole(target, frame.Structure); err != nil && !f.Occupancies {
			return err
		}
	}
	return nil
}

// each makes a writer of files from a writer of frames.
func each(write func(*bytes.Buffer, Frame)) func(io.Writer, []Frame) error {
	return func(w io.Writer, frames []Frame) error {
		var b bytes.Buffer
		for _, frame := range frames {
			write(&b, frame)
			if _, err := b.WriteTo(w); err != nil {
				return err
			}
		}
		return nil
	}
}

// heading returns the title as one short line, or else the formula.
func (f Frame) heading() string {
	return cmp.Or(fmt.Sprintf("%.70s", text.OneLine(f.Title)), f.Formula().String())
}

// headingWord returns the heading as one word, for formats whose readers look for data in the title.
func (f Frame) headingWord() string { return cif.BlockName(f.heading()) }
