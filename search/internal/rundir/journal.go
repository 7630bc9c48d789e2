package rundir

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/comlmp/comlmp/search/internal/cluster"
)

const journalLayout = "%d-of-%d.jsonl"

// syncInterval bounds what a power cut can cost. A killed process loses nothing, as each record
// goes to the operating system at once.
const syncInterval = 5 * time.Second

// Journal appends the records of one shard. No other process can do so meanwhile.
type Journal struct {
	// Index holds every trial of the shard that the directory has, those appended included.
	Index *Index

	file    *os.File
	locks   []*os.File
	log     *Log
	synced  time.Time
	syncing atomic.Bool
}

// OpenJournal claims a shard of the run in dir, and cuts off the torn record that a kill or a full
// disk may have left at the end of its journal.
func OpenJournal(dir string, shard cluster.Shard) (*Journal, error) {
	j := &Journal{synced: time.Now()}
	if err := j.open(dir, shard); err != nil {
		_ = j.Close()
		return nil, err
	}
	return j, nil
}

func (j *Journal) open(dir string, shard cluster.Shard) (err error) {
	name := fmt.Sprintf(journalLayout, shard.Index, shard.Count)
	if shard == cluster.Whole {
		err = j.claim(dir, runLock, syscall.LOCK_EX)
	} else if err = j.claim(dir, runLock, syscall.LOCK_SH); err == nil {
		err = j.claim(dir, name+".lock", syscall.LOCK_EX)
	}
	if err != nil {
		return err
	}
	path := filepath.Join(dir, journalDir, name)
	if j.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|syscall.O_NOFOLLOW, 0o666); err != nil {
		return cannotOpen(path, err)
	}
	if j.Index, err = readIndex([]string{dir}, shard, true); err != nil {
		return err
	}
	j.log = j.Index.Logs[slices.IndexFunc(j.Index.Logs, func(l *Log) bool { return l.path == path })]
	if j.log.lacksLineEnd {
		if _, err := j.file.WriteAt([]byte("\n"), j.log.size); err != nil {
			return err
		}
		j.log.size++
	}
	return j.file.Truncate(j.log.size)
}

func (j *Journal) claim(dir, name string, how int) error {
	file, err := claim(dir, name, how)
	if err == nil {
		j.locks = append(j.locks, file)
	}
	return err
}

// Log returns what the journal says about its shard so far.
func (j *Journal) Log() Log { return *j.log }

// Append adds a record.
func (j *Journal) Append(r Record) error {
	line, err := r.encode()
	if err != nil {
		return err
	}
	if _, err := j.file.WriteAt(line, j.log.size); err != nil {
		return err
	}
	if time.Since(j.synced) > syncInterval {
		j.sync()
	}
	if e, isTrial := j.log.note(r, len(line)); isTrial {
		j.Index.add(e)
	}
	return nil
}

// sync works in the background, as a busy disk can take many seconds over it. A record that fails to
// reach the disk is only a trial to run again.
func (j *Journal) sync() {
	if !j.syncing.CompareAndSwap(false, true) {
		return
	}
	j.synced = time.Now()
	go func(file *os.File) {
		_ = file.Sync()
		j.syncing.Store(false)
	}(j.file)
}

// Close releases the shard. It is safe to call twice.
func (j *Journal) Close() (err error) {
	if j.file != nil {
		err = j.file.Close()
	}
	if j.Index != nil {
		j.Index.Close()
	}
	for _, file := range j.locks {
		_ = file.Close()
	}
	j.file, j.locks = nil, nil
	return err
}
