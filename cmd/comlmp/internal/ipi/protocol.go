// Package ipi gets energies and forces from another program through the i-PI socket protocol, in
// which comlmp is the server and the program that computes is the client.
package ipi

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/crystal"
)

// The protocol is in atomic units. These are ASE's values (CODATA 2014), so that its results arrive unchanged.
const (
	bohr    = 0.5291772105638411 // Å
	hartree = 27.211386024367243 // eV
)

const headerSize = 12

var errNotFinite = errors.New("the energy or a force is not a finite number")

// session is the server's side of one connection. After the first error it does nothing, and err keeps the error.
type session struct {
	reader *bufio.Reader
	writer *bufio.Writer
	err    error
}

func newSession(conn io.ReadWriter) *session {
	return &session{reader: bufio.NewReader(conn), writer: bufio.NewWriter(conn)}
}

// evaluate returns the energy in eV and the forces in eV/Å.
func (s *session) evaluate(structure crystal.Structure) (float64, []crystal.Cart, error) {
	status := s.ask("STATUS")
	if status == "NEEDINIT" {
		// The bead's index, then a free text. Ours lists the atoms' symbols.
		symbols := strings.Trim(fmt.Sprint(structure.Elements), "[]")
		s.send("INIT", int32(0), int32(len(symbols)), []byte(symbols))
		status = s.ask("STATUS")
	}
	s.expect(status, "READY")
	s.sendPositions(structure)
	s.expect(s.ask("STATUS"), "HAVEDATA")
	s.expect(s.ask("GETFORCE"), "FORCEREADY")
	energy, forces := s.receiveForces(structure.Len())
	return energy, forces, s.err
}

// sendPositions sends the matrix that has the cell vectors as its columns, then its inverse, each row by row.
func (s *session) sendPositions(structure crystal.Structure) {
	cell, positions := structure.Cell, make([]crystal.Cart, structure.Len())
	for i, f := range structure.Positions {
		positions[i] = cell.Cart(f)
	}
	var columns crystal.Cell
	for i := range cell {
		for j := range cell[i] {
			columns[j][i] = cell[i][j]
		}
	}
	inverse := cell.Reciprocal()
	s.send("POSDATA", scaled(columns[:], 1/bohr), scaled(inverse[:], bohr), int32(len(positions)), scaled(positions, 1/bohr))
}

func (s *session) receiveForces(atoms int) (float64, []crystal.Cart) {
	var (
		energy           float64
		count, extraSize int32
		virial           [9]float64
	)
	s.receive(&energy, &count)
	if s.err == nil && int(count) != atoms {
		s.err = fmt.Errorf("it sent forces on %d atoms, not %d", count, atoms)
	}
	forces := make([]crystal.Cart, atoms)
	s.receive(forces, &virial, &extraSize)
	if s.err == nil && extraSize > 0 {
		_, s.err = s.reader.Discard(int(extraSize))
	}
	if s.err == nil && (!finite(energy) || slices.ContainsFunc(forces, func(f crystal.Cart) bool { return !finite(f.Norm()) })) {
		s.err = errNotFinite
	}
	return energy * hartree, scaled(forces, hartree/bohr)
}

func (s *session) ask(question string) string {
	s.send(question)
	var answer [headerSize]byte
	s.receive(&answer)
	return strings.TrimSpace(string(answer[:]))
}

func (s *session) expect(got, want string) {
	if s.err == nil && got != want {
		s.err = fmt.Errorf("it said %q where the protocol has %s", got, want)
	}
}

func (s *session) send(header string, values ...any) {
	for _, value := range append([]any{fmt.Appendf(nil, "%-*s", headerSize, header)}, values...) {
		if s.err == nil {
			s.err = binary.Write(s.writer, binary.NativeEndian, value)
		}
	}
	if s.err == nil {
		s.err = s.writer.Flush()
	}
}

func (s *session) receive(values ...any) {
	for _, value := range values {
		if s.err == nil {
			s.err = binary.Read(s.reader, binary.NativeEndian, value)
		}
	}
}

func scaled(vectors []crystal.Cart, factor float64) []crystal.Cart {
	out := make([]crystal.Cart, len(vectors))
	for i, v := range vectors {
		out[i] = v.Scale(factor)
	}
	return out
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
