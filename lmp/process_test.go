package lmp_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/comlmp/comlmp/lmp"
)

const scenarioVariable = "LMP_TEST_SCENARIO"

// TestMain lets tests watch LAMMPS in a child, which it may end.
func TestMain(m *testing.M) {
	scenario := os.Getenv(scenarioVariable)
	if scenario == "" {
		os.Exit(m.Run())
	}
	if err := play(scenario); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// play evaluates a model with one more command, or with none and is then killed.
func play(scenario string) error {
	in, err := lmp.Start()
	if err != nil {
		return err
	}
	s, m := scatter(cells["skewed"], 1), soft
	m.Files = map[string]string{"more": "print WARNING:"}
	m.Commands = append(m.Commands, "include more", strings.TrimPrefix(scenario, "killed"))
	if err := in.Load(s, m); err != nil {
		return err
	}
	if _, err := in.Evaluate(s.Coordinates(), s.Coordinates()); err != nil {
		return err
	}
	descriptors, _ := os.ReadDir("/proc/self/fd")
	for _, d := range descriptors {
		if target, _ := os.Readlink("/proc/self/fd/" + d.Name()); isNetworkSocket(target) {
			return fmt.Errorf("%s is open", target)
		}
	}
	if os.Getenv("PMI_RANK") != "3" {
		return fmt.Errorf("the environment was not restored")
	}
	return syscall.Kill(os.Getpid(), syscall.SIGKILL)
}

func isNetworkSocket(target string) bool {
	inode, ok := strings.CutPrefix(strings.TrimSuffix(target, "]"), "socket:[")
	return ok && slices.ContainsFunc([]string{"tcp", "tcp6", "udp", "udp6"}, func(protocol string) bool {
		table, _ := os.ReadFile("/proc/self/net/" + protocol)
		return slices.Contains(strings.Fields(string(table)), inode)
	})
}

// runScenario starts a child as a batch system would, and requires it to leave no file.
func runScenario(t *testing.T, scenario string) (stderr string, err error) {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	var out, errOut bytes.Buffer
	child := exec.Command(self)
	child.Dir, child.Stdout, child.Stderr = t.TempDir(), &out, &errOut
	child.Env = append(os.Environ(), scenarioVariable+"="+scenario, "TMPDIR="+child.Dir,
		"PMI_RANK=3", "PMI_SIZE=4", "OMPI_MCA_pml=missing", "SLURM_JOBID=1", "SLURM_STEP_ID=0", "SLURM_NODELIST=none")
	err = child.Run()
	if left, _ := os.ReadDir(child.Dir); len(left) > 0 || out.Len() > 0 {
		t.Errorf("%s: left %v and printed %q", scenario, left, &out)
	}
	return errOut.String(), err
}

func TestLeavesNoTraceWhenKilled(t *testing.T) {
	if stderr, err := runScenario(t, "killed"); stderr != "" || err == nil || err.Error() != "signal: killed" {
		t.Errorf("ended with %v and printed %q", err, stderr)
	}
}

func TestOnlyTheErrorIsPrinted(t *testing.T) {
	for command, cause := range map[string]string{
		"pair_style nonsense":  "Unrecognized pair style",  // while loading
		"include /no/such/one": "Cannot open input script", // by MPI_Abort
		"pair_style lj/cut 3":  "pair coeffs are not set",  // while running
	} {
		stderr, err := runScenario(t, command)
		if !regexp.MustCompile(`^(LAMMPS: )?ERROR.*`+cause+`.*\n$`).MatchString(stderr) || err == nil {
			t.Errorf("%s: ended with %v and printed %q", command, err, stderr)
		}
	}
}

func TestEnvironment(t *testing.T) {
	env := lmp.Environment([]string{"PATH=/bin", "PMIX_RANK=1", "OMPI_MCA_btl=tcp", "OMP_NUM_THREADS=8"})
	for variable, want := range map[string]bool{
		"PATH=/bin": true, "OMPI_MCA_btl=self": true, "PMIX_RANK=1": false, "OMPI_MCA_btl=tcp": false, "OMP_NUM_THREADS=8": false,
	} {
		if slices.Contains(env, variable) != want {
			t.Errorf("%s is present: %v", variable, !want)
		}
	}
}
