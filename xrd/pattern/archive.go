package pattern

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/comlmp/comlmp/internal/text"
)

var officeMember = regexp.MustCompile(`^(\[Content_Types\]\.xml|mimetype)$`)

// archive is a zip file that is unpacked in memory, within a limit for all its members together.
type archive struct {
	members  []*zip.File
	unpacked uint64
}

// openArchive returns an empty archive for anything but a zip file.
func openArchive(data []byte) *archive {
	if !bytes.HasPrefix(data, []byte("PK")) {
		return &archive{}
	}
	// Member names are only compared, so a reader that objects to one still serves.
	r, _ := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if r == nil {
		return &archive{}
	}
	for _, member := range r.File {
		member.Name = strings.ReplaceAll(member.Name, `\`, "/")
	}
	return &archive{members: r.File}
}

func holdsMember(pattern *regexp.Regexp) func(*file) bool {
	return func(f *file) bool { return len(f.archive().matching(pattern)) > 0 }
}

// matching returns members in the order of the numbers in their names.
func (a *archive) matching(pattern *regexp.Regexp) (found []*zip.File) {
	for _, member := range a.members {
		if pattern.MatchString(member.Name) {
			found = append(found, member)
		}
	}
	slices.SortFunc(found, func(p, q *zip.File) int {
		return cmp.Or(cmp.Compare(len(p.Name), len(q.Name)), cmp.Compare(p.Name, q.Name))
	})
	return found
}

// text unpacks a member. The zip reader fails on one that is longer than it claims.
func (a *archive) text(member *zip.File) (string, error) {
	if member.UncompressedSize64 > maxUnpackedSize-a.unpacked {
		return "", fmt.Errorf("unpacks to more than the limit of %d MiB", maxUnpackedSize>>20)
	}
	a.unpacked += member.UncompressedSize64
	r, err := member.Open()
	if err != nil {
		return "", fmt.Errorf("%.60q: %w", member.Name, errCutShort)
	}
	defer func() { _ = r.Close() }()
	data, err := io.ReadAll(r)
	if err != nil {
		return "", fmt.Errorf("%.60q: %w", member.Name, errCutShort)
	}
	return text.Decode(data), nil
}

func (a *archive) xml(member *zip.File) (*element, error) {
	content, err := a.text(member)
	if err != nil {
		return nil, err
	}
	root, err := parseXML(content)
	if err != nil {
		return nil, fmt.Errorf("%.60q: %w", member.Name, err)
	}
	return root, nil
}
