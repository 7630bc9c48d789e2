package worker

import (
	"errors"
	"time"

	"github.com/comlmp/comlmp/search/internal/rundir"
)

// quickTrial is the time below which a worker has its next trial queued, so that it never waits for
// the parent. Slow trials are not queued: another worker may be free sooner.
const quickTrial = 200 * time.Millisecond

// slot keeps one worker busy, and replaces it when it fails.
type slot struct {
	pool     *Pool
	indices  <-chan int
	outcomes chan<- rundir.Outcome

	worker *process
	// queue holds the trials taken and not yet reported. The worker has been sent the first few.
	queue []int
	sent  int
	// lost counts the workers that died during the first trial of the queue.
	lost  int
	quick bool
}

func (s *slot) run() error {
	defer s.dismiss()
	for s.refill() {
		if err := s.dispatch(); err != nil {
			return err
		}
		began := time.Now()
		outcome, err := s.worker.next(s.pool.observer(s.queue[0]))
		s.quick = time.Since(began) < quickTrial
		if err != nil && s.pool.ctx.Err() != nil {
			break
		}
		if d := (death{}); errors.As(err, &d) {
			s.lost++
			outcome = rundir.Outcome{Trial: s.queue[0], Error: d.message, Retry: d.blameless && s.lost < attempts}
		}
		if !outcome.Retry {
			s.queue, s.sent, s.lost = s.queue[1:], s.sent-1, 0
		}
		if outcome.Error != "" {
			s.dismiss()
		}
		s.outcomes <- outcome
	}
	return nil
}

// refill reports whether there is a trial to run.
func (s *slot) refill() bool {
	if len(s.queue) == 0 {
		index, ok := s.pool.take(s.indices)
		if !ok {
			return false
		}
		s.queue = append(s.queue, index)
	}
	if len(s.queue) == 1 && s.quick {
		select {
		case index, ok := <-s.indices:
			if ok {
				s.queue = append(s.queue, index)
			}
		default:
		}
	}
	return true
}

func (s *slot) dispatch() (err error) {
	if s.worker == nil {
		if s.worker, err = s.pool.startProcess(); err != nil {
			return err
		}
	}
	for ; s.sent < len(s.queue); s.sent++ {
		s.worker.submit(request{Trial: s.queue[s.sent], Steps: s.pool.Observe != nil})
	}
	return nil
}

func (s *slot) dismiss() {
	if s.worker != nil {
		s.worker.stop()
	}
	s.worker, s.sent = nil, 0
}
