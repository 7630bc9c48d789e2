// Opens LAMMPS with a screen that drops everything but the error that ends the process.

#define _GNU_SOURCE
#include <lammps/library.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

#include "shim.h"

#if defined(__GLIBC__) || defined(__APPLE__)

// How far the stream has come in a line that starts with "ERROR", which may span two writes.
typedef struct {
  int matched; // letters of the marker seen, or -1 in any other line
} line_filter;

static const char marker[] = "ERROR";
enum { MARKER_LENGTH = sizeof marker - 1 };

static ssize_t filter_write(void *cookie, const char *text, size_t size) {
  line_filter *filter = cookie;
  for (const char *end = text + size; text < end;) {
    if (filter->matched >= 0 && filter->matched < MARKER_LENGTH) {
      if (*text != marker[filter->matched]) {
        filter->matched = -1;
        continue;
      }
      text++;
      if (++filter->matched == MARKER_LENGTH) fputs(marker, stderr);
      continue;
    }
    const char *newline = memchr(text, '\n', end - text);
    const char *next = newline ? newline + 1 : end;
    if (filter->matched == MARKER_LENGTH) fwrite(text, 1, next - text, stderr);
    if (newline) filter->matched = 0;
    text = next;
  }
  return size;
}

static int filter_close(void *cookie) {
  free(cookie);
  return 0;
}

#ifdef __APPLE__
static int filter_write_bsd(void *cookie, const char *text, int size) { return filter_write(cookie, text, size); }
#endif

static FILE *open_filter(void) {
  line_filter *filter = calloc(1, sizeof *filter);
  if (!filter) return NULL;
#ifdef __APPLE__
  return funopen(filter, NULL, filter_write_bsd, NULL, filter_close);
#else
  return fopencookie(filter, "w", (cookie_io_functions_t){.write = filter_write, .close = filter_close});
#endif
}

// LAMMPS takes as its screen whatever stdout is while it opens, and closes that stream in the end.
static void *open_filtered(int argc, char **argv) {
  FILE *real = stdout, *filter = open_filter();
  if (!filter) return NULL;
  stdout = filter;
  void *lammps = lammps_open_no_mpi(argc, argv, NULL);
  stdout = real;
  return lammps;
}

#endif

void *shim_open(void) {
  char *argv[] = {"comlmp", "-nocite", "-log", "none", "-screen", "none", NULL};
  int argc = sizeof argv / sizeof *argv - 1;
#if defined(__GLIBC__) || defined(__APPLE__)
  if (!lammps_config_has_exceptions()) return open_filtered(argc - 2, argv);
#endif
  return lammps_open_no_mpi(argc, argv, NULL);
}
