package rundir

import (
	"bytes"
	"encoding/json"
	"fmt"
	"hash/crc32"

	"github.com/comlmp/comlmp/search/internal/trial"
)

// Record is one line of a journal: a start, a stop, or else the outcome of a trial.
type Record struct {
	Start *Plan `json:"start,omitempty"`
	Stop  *Stop `json:"stop,omitempty"`
	// Elapsed is how many of the plan's Seconds have been used.
	Elapsed float64 `json:"elapsed"`
	*Outcome
}

// Plan is what a process set out to do. Without Trials and Seconds it stops by itself.
type Plan struct {
	// Trials counts those of all shards.
	Trials  int     `json:"trials,omitempty"`
	Seconds float64 `json:"seconds,omitempty"`
}

// Stop says why a process ended.
type Stop struct {
	Reason string `json:"reason"`
	// Before, unless 0, leaves out the journal's trials from this index on, until the next start.
	// They finished early, while the run waited for the trial that settled it.
	Before int `json:"before,omitempty"`
}

// Outcome is the result of a trial, or why it has none.
type Outcome struct {
	Trial int    `json:"trial"`
	Error string `json:"error,omitempty"`
	// Retry marks an error that was not the trial's fault. Another record of the trial follows.
	Retry  bool          `json:"retry,omitempty"`
	Result *trial.Result `json:"result,omitempty"`
}

// A line is a JSON object whose first key holds a checksum of all that follows that key's value.
const (
	checksumLayout = `{"crc":"%08x",`
	checksumLength = len(`{"crc":"00000000",`)
)

func checksum(body []byte) []byte { return fmt.Appendf(nil, checksumLayout, crc32.ChecksumIEEE(body)) }

func (r Record) encode() ([]byte, error) {
	object, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	body := append(object[1:], '\n')
	return append(checksum(body), body...), nil
}

// intact reports whether line, with its line end, is as it was written.
func intact(line []byte) bool {
	return len(line) > checksumLength && bytes.Equal(line[:checksumLength], checksum(line[checksumLength:]))
}
