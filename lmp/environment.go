package lmp

import (
	"os"
	"slices"
	"strings"
)

// launcherPrefixes start the variables by which MPI would take the process for a rank of a job.
var launcherPrefixes = []string{
	"OMPI_", "ORTE_", "PRTE_", "PMI_", "PMIX_", "HYDRA_", "MPIR_", "I_MPI_", "MV2_", "SLURM_", "FLUX_", "ALPS_", "PALS_",
}

// singleProcess makes Open MPI start alone and at once: no daemon, port, session directory, signal
// handler or probe of graphics hardware, and no banner when LAMMPS aborts.
var singleProcess = []string{
	"OMPI_MCA_ess_singleton_isolated=1",
	"OMPI_MCA_btl=self",
	"OMPI_MCA_pml=ob1",
	"OMPI_MCA_osc=^ucx",
	"OMPI_MCA_orte_create_session_dirs=0",
	"OMPI_MCA_orte_execute_quiet=1",
	"OMPI_MCA_opal_signal=",
	"HWLOC_COMPONENTS=-gl,-opencl,-pci,-linuxio",
	"HWLOC_PLUGINS_PATH=",
	"OMP_NUM_THREADS=1",
}

// Environment returns env, a list as from os.Environ, made fit for a child process that runs
// LAMMPS: its MPI opens no port and joins no job of mpirun or a batch system.
func Environment(env []string) []string {
	env = slices.DeleteFunc(slices.Clone(env), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.ContainsFunc(launcherPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) }) ||
			slices.ContainsFunc(singleProcess, func(ours string) bool { return strings.HasPrefix(ours, name+"=") })
	})
	return append(env, singleProcess...)
}

// isolateMPI applies Environment to this process until restore is called.
func isolateMPI() (restore func()) {
	before := os.Environ()
	setEnvironment(Environment(before))
	return func() { setEnvironment(before) }
}

// setEnvironment touches only the variables that differ, as other goroutines may read the rest.
func setEnvironment(env []string) {
	current := os.Environ()
	for _, variable := range current {
		if name, _, _ := strings.Cut(variable, "="); !slices.Contains(env, variable) {
			_ = os.Unsetenv(name)
		}
	}
	for _, variable := range env {
		if name, value, _ := strings.Cut(variable, "="); !slices.Contains(current, variable) {
			_ = os.Setenv(name, value)
		}
	}
}
