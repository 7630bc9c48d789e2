// Evaluates atoms with their neighbours as separate clusters, on a neighbour list that never changes.

#include <lammps/library.h>
#include <math.h>
#include <stddef.h>

#include "shim.h"

// An unused place lies this many Å from its centre, beyond any cutoff.
static const double far_away = 100;

int shim_create_clusters(void *lammps, int n, const int *types, const double *x) {
  return lammps_create_atoms(lammps, n, NULL, types, x, NULL, NULL, 0);
}

int shim_evaluate_clusters(void *lammps, shim_clusters shape, int used, const int *centres, const int *counts,
                           const int *types, const double *vectors, double *gradient, double *energies) {
  double *x = *(double **)lammps_extract_atom(lammps, "x");
  int *type = lammps_extract_atom(lammps, "type");
  for (int c = 0, n = 0; c < shape.clusters; c++) {
    int first = c * shape.size, count = c < used ? counts[c] : 0, k = first + 1;
    x[3 * first] = x[3 * first + 1] = x[3 * first + 2] = 0;
    if (c < used) type[first] = 1 + centres[c];
    for (; k <= first + count; k++, n++) {
      type[k] = 1 + shape.kinds + types[n];
      for (int axis = 0; axis < 3; axis++) x[3 * k + axis] = vectors[3 * n + axis];
    }
    for (; k < first + shape.size; k++) x[3 * k] = far_away;
  }

  lammps_command(lammps, "run 1 pre no post no");
  if (lammps_has_error(lammps)) return SHIM_LAMMPS_ERROR;

  const double *force = *(double **)lammps_extract_atom(lammps, "f");
  const double *each = energies ? lammps_extract_compute(lammps, "comlmp_each", LMP_STYLE_ATOM, LMP_TYPE_VECTOR) : NULL;
  if (energies && !each) return SHIM_LAMMPS_ERROR;
  double check = 0;
  for (int c = 0; c < used; c++) {
    int first = c * shape.size;
    for (int k = 3 * (first + 1); k < 3 * (first + 1 + counts[c]); k++) *gradient++ = -force[k];
    check += force[3 * first];
    if (!each) continue;
    energies[c] = 0;
    for (int k = first; k <= first + counts[c]; k++) energies[c] += each[k];
  }
  return isfinite(check) ? 0 : SHIM_NOT_FINITE;
}
