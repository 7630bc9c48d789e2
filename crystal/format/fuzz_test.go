package format

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

// fuzzReader requires one line of refusal, or else structures that can be written and read again.
func fuzzReader(f *testing.F, extension string, seeds ...string) {
	for _, edits := range []map[string]edit{spellingsOfRutile, refusals} {
		for _, e := range edits {
			if e.file == "rutile."+extension {
				f.Add(e.content(f))
			}
		}
	}
	for _, c := range oddCases(f) {
		if found, _ := detect(c.content, ""); slices.Contains(found.Patterns, "*."+extension) {
			f.Add(c.content)
		}
	}
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		frames, err := parse(content, "fuzz."+extension, request{})
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("the message has several lines: %v", err)
			}
			return
		}
		var b bytes.Buffer
		if err := Write(&b, "extxyz", frames[0]); err != nil {
			t.Fatal(err)
		}
		if again, err := parse(b.String(), "", request{Options: Options{KeepRepeats: true}}); err != nil || !slices.Equal(again[0].Elements, frames[0].Elements) {
			t.Errorf("%s does not read back: %v", &b, err)
		}
	})
}

func FuzzCIF(f *testing.F) {
	fuzzReader(f, "cif", edited("cif", noOperators, "_other").content(f), edited("cif", noOperators, "_other", "42/m n m", "4/n m m").content(f))
}
func FuzzExtXYZ(f *testing.F) {
	fuzzReader(f, "extxyz", "1\nLattice={3 0 0 0 3 0 0 0 3} Properties=species:S:1:pos:R:3:spacegroup_kinds:I:1 "+
		`occupancy="_JSON {\"0\": {\"Ti\": 0.5, \"V\": 0.5}}"`+"\nTi 0 0 0 0\n")
}
func FuzzPOSCAR(f *testing.F) { fuzzReader(f, "vasp") }
func FuzzLAMMPS(f *testing.F) { fuzzReader(f, "data") }
func FuzzRes(f *testing.F)    { fuzzReader(f, "res") }
