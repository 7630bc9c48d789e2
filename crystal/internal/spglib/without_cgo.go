//go:build !cgo

package spglib

import (
	"errors"

	"github.com/comlmp/comlmp/crystal"
)

var errMissing = errors.New("this needs spglib; build with CGO_ENABLED=1")

// Settings needs cgo.
func Settings() ([]Setting, error) { return nil, errMissing }

// Operations needs cgo.
func (Setting) Operations() []Operation { return nil }

// Search needs cgo.
func Search(crystal.Cell, []crystal.Frac, []int, float64, int) (Dataset, error) {
	return Dataset{}, errMissing
}
