package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// browser is a tab of headless Chromium, driven by the DevTools protocol over a pair of pipes.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	session  string
	lastID   int
	loaded   bool
	// complaints are the page's console errors, exceptions and requests for anything but itself.
	complaints []string
}

type message struct {
	ID                    int
	Method                string
	Params, Result, Error json.RawMessage
}

type params map[string]any

func startBrowser(t *testing.T) *browser {
	t.Helper()
	program, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("no chromium")
	}
	cmd := exec.Command(program, "--headless", "--remote-debugging-pipe", "--user-data-dir="+t.TempDir(),
		"--disable-gpu", "--enable-unsafe-swiftshader", "--disable-renderer-backgrounding", "--disable-extensions",
		"--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND")
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // It does not start as root otherwise.
	}
	theirCommands, commands, err := os.Pipe()
	check(t, err)
	replies, theirReplies, err := os.Pipe()
	check(t, err)
	if deadline, ok := t.Deadline(); ok {
		// A browser that hangs fails the test while there is time to clean up.
		check(t, replies.SetReadDeadline(deadline.Add(-5*time.Second)))
	}
	cmd.ExtraFiles = []*os.File{theirCommands, theirReplies}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	check(t, cmd.Start())
	theirCommands.Close()
	theirReplies.Close()
	t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		_ = cmd.Wait()
	})

	b := &browser{t: t, commands: commands, replies: bufio.NewReader(replies)}
	var tab struct{ TargetID, SessionID string }
	b.call("Target.createTarget", params{"url": "about:blank"}, &tab)
	b.call("Target.attachToTarget", params{"targetId": tab.TargetID, "flatten": true}, &tab)
	b.session = tab.SessionID
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		b.call(domain+".enable", nil, nil)
	}
	return b
}

func (b *browser) call(method string, p params, result any) {
	b.t.Helper()
	b.lastID++
	command := params{"id": b.lastID, "method": method, "params": p}
	if b.session != "" {
		command["sessionId"] = b.session
	}
	text, err := json.Marshal(command)
	check(b.t, err)
	_, err = b.commands.Write(append(text, 0))
	check(b.t, err)
	reply := b.next()
	for reply.ID != b.lastID {
		reply = b.next()
	}
	if reply.Error != nil {
		b.t.Fatalf("%s: %s", method, reply.Error)
	}
	if result != nil {
		check(b.t, json.Unmarshal(reply.Result, result))
	}
}

// next reads one message, and notes what it says of the page.
func (b *browser) next() (m message) {
	b.t.Helper()
	text, err := b.replies.ReadBytes(0)
	check(b.t, err)
	check(b.t, json.Unmarshal(bytes.TrimSuffix(text, []byte{0}), &m))
	var event struct {
		Type    string
		Entry   struct{ Level string }
		Request struct{ URL string }
	}
	_ = json.Unmarshal(m.Params, &event) // Other events have other fields, and replies have none.
	address := event.Request.URL
	switch {
	case m.Method == "Page.loadEventFired":
		b.loaded = true
	case m.Method == "Runtime.exceptionThrown", event.Type == "error", event.Entry.Level == "error",
		m.Method == "Network.requestWillBeSent" && event.Type != "Document" && !strings.HasPrefix(address, "data:"):
		b.complaints = append(b.complaints, m.Method+string(m.Params))
	}
	return m
}

func (b *browser) open(path string, width int) {
	b.t.Helper()
	b.call("Emulation.setDeviceMetricsOverride", params{"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false}, nil)
	b.loaded, b.complaints = false, nil
	b.call("Page.navigate", params{"url": (&url.URL{Scheme: "file", Path: path}).String()}, nil)
	for !b.loaded {
		b.next()
	}
	// A chart is drawn again in the frame after its size is known.
	b.text(`new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))`)
}

// text returns the value of an expression as a string. In it, $(selector) finds an element.
func (b *browser) text(expression string) string {
	b.t.Helper()
	var reply struct {
		Result           struct{ Value string }
		ExceptionDetails json.RawMessage
	}
	script := `(async ($) => String(await (` + expression + `)))((s) => document.querySelector(s))`
	b.call("Runtime.evaluate", params{"expression": script, "awaitPromise": true}, &reply)
	if reply.ExceptionDetails != nil {
		b.t.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	return reply.Result.Value
}

func (b *browser) expect(expression, part string) {
	b.t.Helper()
	if got := b.text(expression); !strings.Contains(got, part) {
		b.t.Errorf("%s is %q, which lacks %q", expression, got, part)
	}
}

// mouse sends an event such as "mousePressed" at a share of an element's width, half way up.
func (b *browser) mouse(kind, selector string, across float64) {
	b.t.Helper()
	var box struct{ X, Y, Width, Height float64 }
	check(b.t, json.Unmarshal([]byte(b.text(`JSON.stringify($("`+selector+`").getBoundingClientRect())`)), &box))
	b.call("Input.dispatchMouseEvent", params{
		"type": kind, "x": box.X + across*box.Width, "y": box.Y + box.Height/2, "button": "left", "clickCount": 1,
	}, nil)
}

func (b *browser) drag(selector string, from, to float64) {
	b.t.Helper()
	b.mouse("mousePressed", selector, from)
	b.mouse("mouseMoved", selector, to)
	b.mouse("mouseReleased", selector, to)
}

func (b *browser) click(selector string) {
	b.t.Helper()
	b.drag(selector, 0.5, 0.5)
}
