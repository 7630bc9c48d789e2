// Keeps the KIM library, if LAMMPS links it, from logging its routine to the working directory.

#define _GNU_SOURCE
#include <dlfcn.h>

#include "shim.h"

// KIM's C type, declared here because comlmp builds without KIM's headers.
typedef struct {
  int id;
} kim_verbosity;

void shim_quiet_kim(void) {
  void (*push_default)(kim_verbosity) = dlsym(RTLD_DEFAULT, "KIM_Log_PushDefaultVerbosity");
  const kim_verbosity *errors_only = dlsym(RTLD_DEFAULT, "KIM_LOG_VERBOSITY_error");
  if (push_default && errors_only) push_default(*errors_only);
}
