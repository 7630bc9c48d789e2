// Package search finds a crystal structure: it turns a [Job] into independent trials, runs them in
// worker processes, and ranks what they find without knowing the answer.
//
// A run lives in a directory, which keeps the whole job and every finished trial. [Solve] starts
// one, [Resume] continues it, [Merge] joins several and [Load] reads one at any time. Trial i
// depends on the job and on i alone, so none of these changes the trials.
//
// Workers are copies of the calling program, which must call [ServeWorker] first thing in main.
package search
