#define _GNU_SOURCE // for RTLD_DEFAULT
#include "shim.h"

#include <dlfcn.h>
#include <lammps/library.h>
#include <math.h>
#include <stdlib.h>

// Beyond this many Å, wrapping into the cell would lose too many digits.
static const double max_coordinate = 1e7;

// Two atoms at the very same place make LAMMPS divide by zero or stop. So each atom is moved by
// its own offset, of about this many Å; the steps are a low-discrepancy sequence. The offset also
// varies with the last digits of the position, or an optimizer could converge on cancelling it.
static const double max_offset = 1e-10, last_digits = 1e14;
static const double offset_steps[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};

static inline double dot(const double *v, const double *w) { return v[0] * w[0] + v[1] * w[1] + v[2] * w[2]; }

// fraction is v − floor(v) without a library call, for |v| below 2⁶³.
static inline double fraction(double v) {
  v -= (double)(long long)v;
  return v < 0 ? v + 1 : v;
}

static int write_positions(const shim_box *box, int n, const double *x, double *out) {
  for (int i = 0; i < n; i++, x += 3, out += 3) {
    if (!(dot(x, x) < max_coordinate * max_coordinate)) return 0;
    double f[3];
    for (int k = 0; k < 3; k++) f[k] = fraction(dot(box->reciprocal[k], x));
    for (int k = 0; k < 3; k++) {
      out[k] = f[0] * box->edges[0][k] + f[1] * box->edges[1][k] + f[2] * box->edges[2][k] +
               max_offset * (fraction((i + 1) * offset_steps[k]) + 0.01 * fraction(last_digits * f[k]));
    }
  }
  return 1;
}

static int read_gradient(const shim_box *box, int n, const double *force, double *gradient) {
  double sum = 0;
  for (int i = 0; i < n; i++, force += 3, gradient += 3) {
    for (int k = 0; k < 3; k++) {
      gradient[k] = -(force[0] * box->axes[0][k] + force[1] * box->axes[1][k] + force[2] * box->axes[2][k]);
    }
    sum += dot(gradient, gradient);
  }
  return isfinite(sum);
}

// per_atom returns a block of 3 numbers per atom. LAMMPS may move it in any run.
static double *per_atom(void *lammps, const char *name) { return *(double **)lammps_extract_atom(lammps, name); }

// The atoms start at the origin, which is inside every box, and get the IDs 1 to n.
int shim_create_atoms(void *lammps, int n, const int *types) {
  double *x = calloc(3 * (size_t)n, sizeof *x);
  int created = x ? lammps_create_atoms(lammps, n, NULL, types, x, NULL, NULL, 0) : 0;
  free(x);
  return created;
}

// LAMMPS confines OpenMP to one thread only on the thread that started it, and a goroutine moves on.
// Elsewhere, the set-up of an Ewald sum would add the charges in another order.
static void use_one_thread(void) {
  void (*set_num_threads)(int) = dlsym(RTLD_DEFAULT, "omp_set_num_threads");
  if (set_num_threads) set_num_threads(1);
}

// On one process and without sorting, LAMMPS keeps its atoms in the order of their creation.
shim_result shim_evaluate(void *lammps, const shim_box *box, int n, const double *x, double *gradient, int set_up) {
  if (!write_positions(box, n, x, per_atom(lammps, "x"))) return (shim_result){.status = SHIM_BAD_POSITION};
  if (set_up) use_one_thread();

  // With no integrator a step moves nothing, and it skips the set-up that "run 0" repeats.
  lammps_command(lammps, set_up ? "run 0 post no" : "run 1 pre no post no");
  if (lammps_has_error(lammps)) return (shim_result){.status = SHIM_LAMMPS_ERROR};
  if (lammps_get_natoms(lammps) != n) return (shim_result){.status = SHIM_ATOMS_LOST};

  double *energy = lammps_extract_compute(lammps, "thermo_pe", LMP_STYLE_GLOBAL, LMP_TYPE_SCALAR);
  if (!energy) return (shim_result){.status = SHIM_LAMMPS_ERROR};
  shim_result result = {.energy = *energy};
  if (set_up) {
    double *pressure = lammps_extract_compute(lammps, "comlmp_virial", LMP_STYLE_GLOBAL, LMP_TYPE_VECTOR);
    if (!pressure) return (shim_result){.status = SHIM_LAMMPS_ERROR};
    for (int k = 0; k < 6; k++) result.pressure[k] = pressure[k];
  }
  if (!read_gradient(box, n, per_atom(lammps, "f"), gradient) || !isfinite(result.energy)) {
    result.status = SHIM_NOT_FINITE;
  }
  return result;
}
