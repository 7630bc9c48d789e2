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

// byteOrderMark is what Windows may put before the first line.
const byteOrderMark = "\ufeff"

// intact returns the record in a line, and whether it is as it was written. The line may have gained
// a byte-order mark, and have any line end or none.
func intact(line []byte) (object []byte, ok bool) {
	object = bytes.TrimRight(bytes.TrimPrefix(line, []byte(byteOrderMark)), "\r\n")
	if len(object) <= checksumLength {
		return nil, false
	}
	sum := crc32.Update(crc32.ChecksumIEEE(object[checksumLength:]), crc32.IEEETable, []byte("\n"))
	return object, string(object[:checksumLength]) == fmt.Sprintf(checksumLayout, sum)
}

// torn reports whether the end of a journal can be what a kill or a power cut left of one record.
func torn(rest []byte) bool {
	const opening = `{"crc":"`
	rest = bytes.Trim(rest, "\x00")
	return bytes.HasPrefix([]byte(opening), rest) || bytes.HasPrefix(rest, []byte(opening)) && bytes.Count(rest, []byte(opening)) == 1
}
