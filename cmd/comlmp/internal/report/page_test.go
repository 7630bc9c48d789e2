package report

import (
	"strconv"
	"testing"

	"github.com/comlmp/comlmp/search"
)

const wide, narrow = 1280, 360

func TestInChromium(t *testing.T) {
	b := startBrowser(t)
	for _, test := range []struct {
		name string
		run  func(*testing.T, *browser)
	}{
		{"choosing a candidate", testChoosing},
		{"hkl and zoom", testPattern},
		{"hostile text", testHostileText},
		{"no finished trial", testNoTrial},
		{"a refined mixture", testRefinement},
		{"no WebGL", testNoWebGL}, // last, as it spoils the tab
	} {
		t.Run(test.name, func(t *testing.T) {
			b.t = t
			test.run(t, b)
			b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
			for _, complaint := range b.complaints {
				t.Error(complaint)
			}
		})
	}
}

func testChoosing(t *testing.T, b *browser) {
	b.open(write(t, "run", scanResult(t)), wide)
	const structure = `$("#viewer canvas").toDataURL()`
	const cif = `atob($("#summary > :not([hidden]) a").href.split(",")[1])`
	b.expect(`$("#verdict").innerText`, "It fits.")
	b.expect(`$("#summary").innerText`, "SrTiO3")
	b.expect(cif, "data_perovskite")
	b.expect(`$("#trace .misfit").getBBox().height > 20 && !$("#trace .off-peaks") && !$("#d-key").offsetWidth`, "true")
	before := map[string]string{}
	for _, picture := range []string{structure, `$("#pattern-chart .calculated").outerHTML`, `$("#scatter .chosen").outerHTML`} {
		before[picture] = b.text(picture)
	}

	b.click("#candidates tbody tr:nth-child(2)")
	b.expect(`$("#summary").innerText`, "Candidate 2, not the best")
	b.expect(`$(".sites:not([hidden])").innerText`, "Si5")
	b.expect(cif, "data_disordered")
	for picture, old := range before {
		if b.text(picture) == old {
			t.Errorf("%s has not changed", picture)
		}
	}

	unturned := b.text(structure)
	b.drag("#viewer", 0.5, 0.6)
	if b.text(structure) == unturned {
		t.Error("dragging does not turn the structure")
	}
}

func testPattern(t *testing.T, b *browser) {
	b.open(write(t, "run", peakResult()), wide)
	const area = "#pattern-chart svg .axis" // from 20 to 60°
	b.mouse("mouseMoved", area, (32.4-20)/40)
	b.expect(`$("#tooltip").innerText`, "(1 1 0)")

	b.drag(area, (44.0-20)/40, (49.0-20)/40)
	b.mouse("mouseMoved", area, 0.5)
	b.expect(`$("#tooltip").innerText`, "(2 0 0)")

	b.click("#whole-range")
	b.mouse("mouseMoved", area, 0.5)
	b.expect(`$("#tooltip").innerText`, "(1 1 1)")
}

func testHostileText(t *testing.T, b *browser) {
	const hostile = `</title></script><!--"'><img src=x onerror="window.ran=1"><script>window.ran=1</script>{{.}}`
	r := scanResult(t)
	r.Job.Scan.Title, r.Job.Potential, r.Command, r.Warnings = hostile, hostile, hostile, []string{hostile}
	r.Reason, r.Stop, r.Potential, r.Trace[0].Phase = hostile, hostile, hostile, hostile
	best := &r.Candidates[0]
	best.CIF, best.Formula, best.SpaceGroup, best.Sites[0].Label = hostile, hostile, hostile, hostile
	b.open(write(t, hostile, r), narrow)

	b.expect(`window.ran`, "undefined")
	b.expect(`$("img")`, "null")
	b.expect(`document.title`, hostile)
	for _, id := range []string{"name", "verdict", "warnings", "job", "command"} {
		b.expect(`$(`+strconv.Quote("#"+id)+`).innerText`, hostile)
	}
}

func testNoTrial(t *testing.T, b *browser) {
	r := scanResult(t)
	r.Verdict, r.Trials, r.Candidates, r.Samples, r.Trace = search.NotSolved, 0, nil, nil, nil
	b.open(write(t, "run", r), narrow)
	b.expect(`$("#empty").innerText`, "comlmp resume")
	b.expect(`$("#pattern-chart .observed").getBBox().width > 200`, "true")
}

func testNoWebGL(t *testing.T, b *browser) {
	b.call("Page.addScriptToEvaluateOnNewDocument", params{"source": `HTMLCanvasElement.prototype.getContext = () => null`}, nil)
	b.open(write(t, "run", peakResult()), wide)
	b.expect(`$("#structure").innerText`, "save the CIF")
	b.click("#candidates tbody tr:nth-child(2)")
	b.expect(`$("#summary").innerText`, "Candidate 2")
}
