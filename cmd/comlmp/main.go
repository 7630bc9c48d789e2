// Comlmp finds a crystal structure from its composition, its cell and a powder X-ray pattern.
// Run "comlmp help" for the commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search"
)

const (
	exitFailure  = 1
	exitBadInput = 2
)

func main() {
	search.ServeWorker()
	err := run(os.Args)
	if err == nil {
		return
	}
	fmt.Fprintln(os.Stderr, "comlmp:", err)
	if fault.IsInput(err) {
		os.Exit(exitBadInput)
	}
	os.Exit(exitFailure)
}

// run cancels the command's context at the first signal, and lets a second one end the process.
func run(args []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		// A closing terminal may send it twice, so it stays caught.
		var release context.CancelFunc
		ctx, release = signal.NotifyContext(ctx, syscall.SIGHUP)
		defer release()
	}

	app := newApp()
	args, err := flagsFirst(app, args)
	if err != nil {
		return err
	}
	if err = app.RunContext(ctx, args); err == context.Canceled { //nolint:errorlint // a wrapped one has its own words
		return errors.New("interrupted")
	}
	return err
}
