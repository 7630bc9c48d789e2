package rundir

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/comlmp/comlmp/internal/fault"
	"github.com/comlmp/comlmp/search/internal/cluster"
)

// Log sums up one journal.
type Log struct {
	Shard cluster.Shard
	// Plan is the latest, or nil before the first start. Elapsed seconds of it are used.
	Plan    *Plan
	Elapsed float64
	// Stop is nil while the shard runs, and after a kill.
	Stop *Stop
	// Damaged counts the whole lines that fail their checksum.
	Damaged int
	// Retries counts the workers that were lost through no fault of their trial, and LastRetry says
	// how the last of them ended.
	Retries   int
	LastRetry string

	path string
	// size counts the bytes up to the last line end, or with lacksLineEnd to that of the last record.
	size         int64
	lacksLineEnd bool
}

// Shards returns those that have a journal in dir.
func Shards(dir string) ([]cluster.Shard, error) {
	files, err := os.ReadDir(filepath.Join(dir, journalDir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fault.Input("cannot read the journals: %w", err)
	}
	var shards []cluster.Shard
	for _, file := range files {
		var s cluster.Shard
		_, err := fmt.Sscanf(file.Name(), journalLayout, &s.Index, &s.Count)
		if err == nil && s.Valid() && file.Name() == fmt.Sprintf(journalLayout, s.Index, s.Count) {
			shards = append(shards, s)
		}
	}
	return shards, nil
}

// readLog also returns where each trial's record lies. It ignores a part of a record at the end,
// which is either being written or torn.
func readLog(dir string, shard cluster.Shard) (*Log, []entry, error) {
	log := &Log{Shard: shard, path: filepath.Join(dir, journalDir, fmt.Sprintf(journalLayout, shard.Index, shard.Count))}
	if info, err := os.Stat(log.path); err == nil && !info.Mode().IsRegular() {
		return nil, nil, log.errUnreadable()
	}
	file, err := os.Open(log.path)
	if err != nil {
		return nil, nil, fault.Input("cannot read the journal: %w", err)
	}
	defer func() { _ = file.Close() }()
	var entries []entry
	records := 0
	for lines := bufio.NewReaderSize(file, 64<<10); ; {
		line, err := lines.ReadBytes('\n')
		last := errors.Is(err, io.EOF)
		if err != nil && !last {
			return nil, nil, err
		}
		switch record, ok := skim(line); {
		case ok:
			records, log.lacksLineEnd = records+1, last
			if e, isTrial := log.note(record, len(line)); isTrial {
				entries = append(entries, e)
			}
		case !last:
			log.size += int64(len(line))
			log.Damaged += min(1, len(bytes.TrimSpace(line)))
		case records == 0 && (log.Damaged > 0 || !torn(line)):
			return nil, nil, log.errUnreadable()
		}
		if last {
			return log, entries, nil
		}
	}
}

func (l *Log) errUnreadable() error {
	return fault.Input("%s has no record that can be read; copy it again from the original, in binary mode, "+
		"or remove it to run its trials again", l.path)
}

// skim decodes a record but for its bulk.
func skim(line []byte) (Record, bool) {
	var r struct {
		Record
		Result struct{} `json:"result"`
	}
	object, ok := intact(line)
	ok = ok && json.Unmarshal(object, &r) == nil && r.valid()
	return r.Record, ok
}

// note takes in the journal's next record.
func (l *Log) note(r Record, length int) (e entry, isTrial bool) {
	offset := l.size
	l.size += int64(length)
	l.Elapsed = r.Elapsed
	switch {
	case r.Start != nil:
		l.Plan, l.Stop = r.Start, nil
	case r.Stop != nil:
		l.Stop = r.Stop
	case r.Outcome == nil:
	case r.Retry:
		l.Retries, l.LastRetry = l.Retries+1, r.Error
	default:
		return entry{log: l, offset: offset, trial: r.Trial, length: int32(length), failed: r.Error != ""}, true
	}
	return entry{}, false
}
