// Package fault tells the user's mistakes from other failures, so that the command line can exit
// with the right status.
package fault

import (
	"errors"
	"fmt"
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// Input formats an error caused by bad input. The message is one line: the place, the cause and,
// after a semicolon, what to do about it.
func Input(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

// IsInput reports whether err, or an error that it wraps, came from Input.
func IsInput(err error) bool { return errors.As(err, new(inputError)) }
