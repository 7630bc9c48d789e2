package worker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/search/internal/rundir"
	"github.com/comlmp/comlmp/search/internal/trial"
)

// process is the parent's end of one worker.
type process struct {
	cmd      *exec.Cmd
	pipes    []*os.File
	requests *json.Encoder
	replies  *json.Decoder
	printed  tail
	lammps   string
	// scratch is the worker's temporary directory until it is ready.
	scratch string
}

// death is the error for a worker that has ended.
type death struct {
	message string
	// blameless says that the worker was killed from outside or fell silent, so that its trial may
	// well succeed in another.
	blameless bool
}

func (d death) Error() string { return d.message }

// startProcess returns once the worker has loaded the potential. It is killed when ctx is done.
func startProcess(ctx context.Context, problem trial.Problem, patience time.Duration) (*process, error) {
	p := &process{}
	// A worker that is killed while LAMMPS starts cannot remove its temporary files.
	if dir, err := os.MkdirTemp("", "comlmp-worker-"); err == nil {
		p.scratch = dir
		defer func() { _ = os.RemoveAll(dir) }()
	}
	if err := p.launch(ctx, patience); err != nil {
		p.closePipes()
		return nil, fmt.Errorf("cannot start a worker: %w", err)
	}
	if err := p.requests.Encode(problem); err != nil && !errors.Is(err, syscall.EPIPE) {
		p.stop()
		return nil, err
	}
	var first reply
	if err := p.replies.Decode(&first); err != nil {
		return nil, p.explain(err)
	}
	if p.lammps = first.Ready; p.lammps != "" {
		return p, nil
	}
	p.stop()
	if first.BadInput {
		return nil, fault.Input("%s", first.Refusal)
	}
	return nil, death{message: first.Refusal}
}

func (p *process) launch(ctx context.Context, patience time.Duration) error {
	if !canServe.Load() {
		return errors.New("the program must call search.ServeWorker at the start of main")
	}
	program, err := executable()
	if err != nil {
		return err
	}
	workerIn, requests, err := os.Pipe()
	if err != nil {
		return err
	}
	defer workerIn.Close()
	p.pipes = append(p.pipes, requests)
	replies, workerOut, err := os.Pipe()
	if err != nil {
		return err
	}
	defer workerOut.Close()
	p.pipes = append(p.pipes, replies)
	p.requests, p.replies = json.NewEncoder(requests), json.NewDecoder(watchdog{replies, patience})

	p.cmd = exec.CommandContext(ctx, program)
	p.cmd.Args = []string{os.Args[0], "worker"} // what ps shows
	// With no idle processor to spare, Go's runtime would wake a thread during every call of LAMMPS.
	// With one arena, any thread can reuse what a closed LAMMPS has freed.
	p.cmd.Env = append(lmp.Environment(os.Environ()), marker+"=1", "GOMAXPROCS=2", "MALLOC_ARENA_MAX=1")
	if p.scratch != "" {
		p.cmd.Env = append(p.cmd.Env, "TMPDIR="+p.scratch, usualTempDir+"="+os.TempDir())
	}
	p.cmd.ExtraFiles = []*os.File{workerIn, workerOut}
	p.cmd.Stdout, p.cmd.Stderr = &p.printed, &p.printed
	p.cmd.SysProcAttr = dieWithParent()
	p.cmd.WaitDelay = time.Second
	return p.cmd.Start()
}

// submit queues a trial. If the worker is dead, next says why.
func (p *process) submit(r request) { _ = p.requests.Encode(r) }

// next waits for the oldest queued trial. After an error the worker is gone.
func (p *process) next(observe func(trial.Step)) (rundir.Outcome, error) {
	for {
		var r reply
		switch err := p.replies.Decode(&r); {
		case err != nil:
			return rundir.Outcome{}, p.explain(err)
		case r.Outcome != nil:
			return *r.Outcome, nil
		case r.Step != nil:
			observe(*r.Step)
		}
	}
}

// stop kills the worker, which has nothing to save. It is safe to call twice.
func (p *process) stop() {
	_ = p.cmd.Process.Kill()
	_ = p.cmd.Wait()
	p.closePipes()
}

func (p *process) closePipes() {
	for _, pipe := range p.pipes {
		_ = pipe.Close()
	}
}

// explain ends a worker whose replies broke off with err, and says what happened to it.
func (p *process) explain(err error) death {
	p.stop() // a process that is already exiting keeps its own status
	if errors.As(err, new(silence)) {
		return death{message: err.Error(), blameless: true}
	}
	if message := p.printed.lineWith("ERROR"); message != "" {
		return death{message: "LAMMPS: " + message}
	}
	status, _ := p.cmd.ProcessState.Sys().(syscall.WaitStatus)
	d := death{message: fmt.Sprintf("the worker ended (%v)", p.cmd.ProcessState), blameless: status.Signaled()}
	if first := p.printed.lineWith(""); first != "" {
		d.message += ": " + first
	}
	return d
}

// silence is the error for a worker that has made no step for so long.
type silence time.Duration

func (s silence) Error() string {
	return fmt.Sprintf("the worker hung: it made no step in %v", time.Duration(s))
}

// watchdog reads from a worker, and gives up on one that stays silent.
type watchdog struct {
	pipe     *os.File
	patience time.Duration
}

// Read waits in short turns, so that time for which the whole job was suspended counts as one turn.
func (w watchdog) Read(data []byte) (int, error) {
	const turns = 10
	for range turns {
		if err := w.pipe.SetReadDeadline(time.Now().Add(w.patience / turns)); err != nil {
			return 0, err
		}
		if n, err := w.pipe.Read(data); !errors.Is(err, os.ErrDeadlineExceeded) {
			return n, err
		}
	}
	return 0, silence(w.patience)
}

// tail keeps the end of what a worker prints.
type tail struct{ text []byte }

func (t *tail) Write(data []byte) (int, error) {
	const limit = 64 << 10 // holds a Go traceback with its first line
	t.text = append(t.text, data...)
	t.text = t.text[max(0, len(t.text)-limit):]
	return len(data), nil
}

// lineWith returns the first line that is not blank and starts with prefix.
func (t *tail) lineWith(prefix string) string {
	for line := range strings.Lines(string(t.text)) {
		if line = strings.TrimSpace(line); line != "" && strings.HasPrefix(line, prefix) {
			return line
		}
	}
	return ""
}
