package ipi

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/comlmp/comlmp/crystal"
	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/internal/testenv"
)

// alloy has a cell without any symmetry, so that a transposed matrix cannot pass.
var alloy = crystal.Structure{
	Cell:      crystal.Cell{{3.7, 0.2, -0.4}, {0.9, 3.6, 0.1}, {-0.3, 0.6, 3.9}},
	Elements:  []crystal.Element{29, 79, 29},
	Positions: []crystal.Frac{{0.02, 0.1, 0}, {0.5, 0.45, 0.1}, {1.4, 0, 0.55}},
}

// serve listens where ASE's client looks: at a path that starts with /tmp/ipi_.
func serve(ctx context.Context, t *testing.T) (server *Server, path string) {
	t.Helper()
	folder, err := os.MkdirTemp("/tmp", "ipi_")
	if err != nil {
		t.Fatal(err)
	}
	path = filepath.Join(folder, "socket")
	if server, err = Listen(ctx, path); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = server.Close(), os.RemoveAll(folder) })
	return server, path
}

const aseClient = `
import json, sys
from ase import Atoms
from ase.calculators.emt import EMT
from ase.calculators.socketio import SocketClient
s = json.loads(sys.argv[2])
SocketClient(unixsocket=sys.argv[1]).run(Atoms(s["elements"], pbc=True, calculator=EMT()), use_stress=True)
atoms = Atoms(s["elements"], cell=s["cell"], scaled_positions=s["positions"], pbc=True, calculator=EMT())
print(json.dumps([atoms.get_potential_energy(), *(-atoms.get_forces()).flat]))
`

func TestAgreesWithASE(t *testing.T) {
	server, path := serve(t.Context(), t)
	got := make([]float64, 1+3*alloy.Len())
	done := make(chan error, 1)
	go func() {
		var err error
		// ASE asks for INIT only from the second evaluation on.
		for i := 0; i < 2 && err == nil; i++ {
			got[0], err = server.Energy(alloy, got[1:])
		}
		done <- errors.Join(err, server.Close())
	}()
	structure, _ := json.Marshal(alloy)
	out := testenv.RunPython(t, aseClient, strings.TrimPrefix(path, "/tmp/ipi_"), string(structure))
	var want []float64
	if err := errors.Join(<-done, json.Unmarshal(out, &want)); err != nil {
		t.Fatal(err)
	}
	for i := range got {
		if math.Abs(got[i]-want[i]) > 1e-9 {
			t.Fatalf("energy and gradient %v, want %v", got, want)
		}
	}
}

// answers returns the bytes of a client that gets as far as sending the values.
func answers(values ...any) string {
	var out strings.Builder
	s := newSession(struct {
		io.Reader
		io.Writer
	}{nil, &out})
	s.send("READY")
	s.send("HAVEDATA")
	s.send("FORCEREADY", values...)
	return out.String()
}

func TestFaultyClients(t *testing.T) {
	for name, c := range map[string]struct{ sends, want string }{
		"silent":         {"", "hung up"},
		"cut short":      {answers(1.0, int32(3), [4]float64{}), "hung up"},
		"other protocol": {"GET / HTTP/1.1\r\n", `said "GET / HTTP/1"`},
		"other atoms":    {answers(1.0, int32(4)), "forces on 4 atoms, not 3"},
		"NaN energy":     {answers(math.NaN(), int32(3), [18]float64{}, int32(0)), "not a finite number"},
		"infinite force": {answers(1.0, int32(3), [18]float64{5: math.Inf(1)}, int32(0)), "not a finite number"},
	} {
		t.Run(name, func(t *testing.T) {
			server, path := serve(t.Context(), t)
			conn, err := net.DialUnix("unix", nil, &net.UnixAddr{Name: path})
			if err != nil {
				t.Fatal(err)
			}
			defer conn.Close()
			if _, err := io.WriteString(conn, c.sends); errors.Join(err, conn.CloseWrite()) != nil {
				t.Fatal("the client cannot write")
			}
			if _, err := server.Energy(alloy, nil); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

func TestCancelEndsTheWait(t *testing.T) {
	for _, connected := range []bool{false, true} {
		ctx, cancel := context.WithCancel(t.Context())
		server, path := serve(ctx, t)
		if connected {
			conn, err := net.Dial("unix", path)
			if err != nil {
				t.Fatal(err)
			}
			defer conn.Close()
			go func() { _, _ = conn.Read(make([]byte, headerSize)); cancel() }()
		} else {
			go cancel()
		}
		if _, err := server.Energy(alloy, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("connected %v: got %v", connected, err)
		}
	}
}

func TestSocketIsPrivate(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	path := filepath.Join(folder, "socket")
	first, err := listen(path)
	if err != nil || !isPrivate(folder) {
		t.Fatalf("error %v, private %v", err, isPrivate(folder))
	}
	if _, err := listen(path); !fault.IsInput(err) {
		t.Errorf("a socket in use: got %v", err)
	}
	if err := errors.Join(first.Close(), os.Mkdir(folder, 0o700), os.Chmod(folder, 0o755)); err != nil {
		t.Fatalf("the folder should have gone with the socket: %v", err)
	}
	if _, err := listen(path); !fault.IsInput(err) {
		t.Errorf("an open folder: got %v", err)
	}
}
