// Package text reads files as people save them: in any common encoding, with any line ending, and
// perhaps gzipped.
package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"syscall"

	"github.com/comlmp/comlmp/internal/fault"
)

// MaxSize is the largest file that ReadFile takes, in bytes.
const MaxSize = 256 << 20

// ReadFile returns the decoded text of a file. Its errors name the file and count as bad input.
func ReadFile(path string) (string, error) {
	data, err := ReadBytes(path, MaxSize)
	if err != nil {
		return "", err
	}
	if IsBinary(data) {
		return "", fault.Input("%s: not a text file", path)
	}
	return Decode(data), nil
}

// ReadBytes returns the contents of a file, unpacked if it is gzipped, and refuses more than limit
// bytes. Its errors name the file and count as bad input.
func ReadBytes(path string, limit int64) ([]byte, error) {
	data, err := readLimited(path, limit)
	if err == nil && bytes.HasPrefix(data, []byte("\x1f\x8b\x08")) {
		data, err = gunzip(data, limit)
	}
	var pathErr *fs.PathError
	switch {
	case errors.Is(err, errTooLarge):
		return nil, fault.Input("%s: larger than the limit of %d MiB", path, limit>>20)
	case errors.Is(err, fs.ErrNotExist):
		return nil, fault.Input("%s: no such file; check the path", path)
	case errors.Is(err, syscall.EISDIR):
		return nil, fault.Input("%s: is a directory; name a file in it", path)
	case errors.As(err, &pathErr):
		return nil, fault.Input("%s: %w", path, pathErr.Err)
	case err != nil:
		return nil, fault.Input("%s: damaged gzip file: %w", path, err)
	}
	return data, nil
}

var errTooLarge = errors.New("too large")

func readLimited(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > limit {
		return nil, errTooLarge
	}
	// A pipe has no size, so the reading is bounded too.
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	size, err := data.ReadFrom(io.LimitReader(file, limit+1))
	if size > limit {
		return nil, errTooLarge
	}
	return data.Bytes(), err
}

// gunzip unpacks twice, first only to count, so that an oversized file costs no memory.
func gunzip(packed []byte, limit int64) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, limit+1))
	if err != nil {
		return nil, err
	}
	if size > limit {
		return nil, errTooLarge
	}
	if err := r.Reset(bytes.NewReader(packed)); err != nil {
		return nil, err
	}
	data := make([]byte, size)
	_, err = io.ReadFull(r, data)
	return data, err
}
