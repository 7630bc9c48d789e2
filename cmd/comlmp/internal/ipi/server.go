package ipi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"syscall"

	"github.com/comlmp/comlmp/crystal"
)

// Server serves one client. It is not safe for concurrent use.
type Server struct {
	ctx      context.Context
	socket   *socket
	elements []crystal.Element
	conn     net.Conn
	session  *session
}

// Listen opens a Unix socket at path, in a folder that is new or private. Ending ctx interrupts
// any wait for the client.
func Listen(ctx context.Context, path string) (*Server, error) {
	socket, err := listen(path)
	if err != nil {
		return nil, err
	}
	return &Server{ctx: ctx, socket: socket}, nil
}

// Energy serves as search.Options.Energy. The first call waits for the client to connect. As positions travel
// without elements, all calls must have the same atoms in the same order.
func (s *Server) Energy(structure crystal.Structure, gradient []float64) (float64, error) {
	if s.elements == nil {
		s.elements = slices.Clone(structure.Elements)
	}
	if !slices.Equal(structure.Elements, s.elements) {
		return 0, errors.New("the i-PI client has other atoms than the structure")
	}
	if err := s.accept(); err != nil {
		return 0, s.explain(err)
	}
	defer context.AfterFunc(s.ctx, func() { _ = s.conn.Close() })()

	energy, forces, err := s.session.evaluate(structure)
	if err != nil {
		return 0, s.explain(err)
	}
	for i := range gradient {
		gradient[i] = -forces[i/3][i%3]
	}
	return energy, nil
}

func (s *Server) accept() error {
	if s.conn != nil {
		return nil
	}
	defer context.AfterFunc(s.ctx, func() { _ = s.socket.Listener.Close() })()
	conn, err := s.socket.Accept()
	if err == nil {
		s.conn, s.session = conn, newSession(conn)
	}
	return err
}

func (s *Server) explain(err error) error {
	if s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	for _, hangUp := range []error{io.EOF, io.ErrUnexpectedEOF, syscall.EPIPE, syscall.ECONNRESET} {
		if errors.Is(err, hangUp) {
			return errors.New("the i-PI client hung up before it sent the forces; its own output may say why")
		}
	}
	return fmt.Errorf("the i-PI client failed: %w", err)
}

// Close tells the client to exit and removes the socket.
func (s *Server) Close() error {
	if s.conn != nil {
		// A client that has gone already needs no telling.
		s.session.send("EXIT")
		_ = s.conn.Close()
	}
	if err := s.socket.Close(); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}
