// Shims that make one cgo crossing of several LAMMPS calls.

// A shim_box maps the caller's Cartesian frame to LAMMPS's box and back.
typedef struct {
  double reciprocal[3][3]; // rows a*, b*, c* in the caller's frame
  double edges[3][3];      // rows a, b, c in LAMMPS's frame
  double axes[3][3];       // LAMMPS's x, y, z in the caller's frame
} shim_box;

typedef enum { SHIM_OK, SHIM_LAMMPS_ERROR, SHIM_BAD_POSITION, SHIM_NOT_FINITE, SHIM_ATOMS_LOST } shim_status;

typedef struct {
  shim_status status;
  double energy;
  double pressure[6]; // xx, yy, zz, xy, xz, yz in bar; only after a set-up
} shim_result;

void *shim_open(void);
void shim_quiet_kim(void);
int shim_create_atoms(void *lammps, int n, const int *types);
shim_result shim_evaluate(void *lammps, const shim_box *box, int n, const double *x, double *gradient, int set_up);

// An instance holds this many clusters of this size, centre included, and twice as many types as kinds.
typedef struct {
  int clusters, size, kinds;
} shim_clusters;

int shim_create_clusters(void *lammps, int n, const int *types, const double *x);
int shim_evaluate_clusters(void *lammps, shim_clusters shape, int used, const int *centres, const int *counts,
                           const int *types, const double *vectors, double *gradient, double *energies);
