package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/lmp"
	"github.com/comlmp/comlmp/search"
	"github.com/comlmp/comlmp/xrd"
)

// serveCommand is the Python package's private way in. Each subcommand answers every JSON value on
// stdin with one line of JSON on stdout, about the atoms of --start, until stdin ends.
func serveCommand() *cli.Command {
	subcommand := func(name, usage string, action cli.ActionFunc) *cli.Command {
		return &cli.Command{Name: name, Usage: usage, Flags: append(jobFlags(), ipiFlag()), Action: action}
	}
	return &cli.Command{
		Name: "serve", Usage: "work for the Python package", Hidden: true,
		Subcommands: []*cli.Command{
			subcommand("diffraction", "answer coordinates with D and its gradient", withStart(serveDiffraction)),
			subcommand("energy", "answer coordinates with the energy and its gradient", inChild(withStart(serveEnergy))),
			subcommand("trial", "answer anything with the next step of a trial", withStart(serveTrial)),
		},
	}
}

// withStart hands serve the job of the flags, which must have --start.
func withStart(serve func(*cli.Context, search.Job) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		if err := requireFlags(c, "start"); err != nil {
			return err
		}
		job, err := jobOf(c)
		if err != nil {
			return err
		}
		return serve(c, job)
	}
}

func serveDiffraction(c *cli.Context, job search.Job) error {
	observation, err := job.Observation()
	if err != nil {
		return err
	}
	// A scan has a window for every reflection of the cell. D passes over those in the noise, which would leave it at 0.
	observation.Windows = slices.DeleteFunc(observation.Windows, func(w xrd.Window) bool { return w.InNoise })
	cost, err := xrd.NewCrystallinity(job.Start.Cell, job.Start.Elements, observation)
	if err != nil {
		return err
	}
	return serveCost(c, job.Start.Len(), func(x, gradient []float64) (float64, error) { return cost.Evaluate(x, gradient), nil })
}

func serveEnergy(c *cli.Context, job search.Job) error {
	spec, err := potentialOf(c, job.Start.Formula())
	if err != nil {
		return err
	}
	instance, err := lmp.Start()
	if err != nil {
		return err
	}
	defer instance.Close()
	if err := instance.Load(*job.Start, spec.Exact()); err != nil {
		return err
	}
	return serveCost(c, job.Start.Len(), instance.Evaluate)
}

func serveCost(c *cli.Context, atoms int, cost func(x, gradient []float64) (float64, error)) error {
	in, out := json.NewDecoder(c.App.Reader), json.NewEncoder(c.App.Writer)
	gradient := make([]float64, 3*atoms)
	for {
		var x []float64
		if err := in.Decode(&x); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil || len(x) != len(gradient) {
			return fault.Input("the positions are not %d finite numbers", len(gradient))
		}
		value, err := cost(x, gradient)
		if err != nil {
			return err
		}
		if err := out.Encode(map[string]any{"value": value, "gradient": gradient}); err != nil {
			return err
		}
	}
}

// serveTrial does no work before it is asked, so that a calculator is busy only within its script's step.
func serveTrial(c *cli.Context, job search.Job) error {
	in, out := json.NewDecoder(c.App.Reader), json.NewEncoder(c.App.Writer)
	ctx, cancel := context.WithCancel(c.Context)
	defer cancel()
	awaitRequest := func() {
		if in.Decode(new(any)) != nil {
			cancel()
		}
	}
	report := func(step search.Step, last bool) error {
		return out.Encode(map[string]any{"coordinates": step.Structure.Coordinates(), "phase": step.Phase, "d": step.D, "last": last})
	}
	options := search.Options{
		Progress: func(p search.Progress) { warn(c, p.Warnings...) },
		Observe: func(_ int, step search.Step) {
			if report(step, false) != nil {
				cancel()
				return
			}
			awaitRequest()
		},
	}
	awaitRequest()
	end, err := withIPI(c, options, func(o search.Options) (search.Step, error) { return search.Follow(ctx, job, o) })
	if err != nil {
		return err
	}
	return report(end, true)
}
