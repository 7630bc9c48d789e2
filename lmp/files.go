package lmp

import (
	"fmt"
	"os"
)

// fileSet lets LAMMPS read texts by path. Where the system allows, they have no name on any disk,
// so not even a killed process leaves them behind.
type fileSet struct {
	paths     map[string]string
	anonymous []*os.File
	temporary []string
}

func openFiles(contents map[string]string) (*fileSet, error) {
	set := &fileSet{paths: map[string]string{}}
	for name, text := range contents {
		if err := set.add(name, text); err != nil {
			set.close()
			return nil, fmt.Errorf("passing %s to LAMMPS: %w", name, err)
		}
	}
	return set, nil
}

func (s *fileSet) add(name, text string) error {
	if file, path, ok := anonymousFile(); ok {
		s.anonymous, s.paths[name] = append(s.anonymous, file), path
		_, err := file.WriteString(text)
		return err
	}
	return s.addTemporary(name, text)
}

func (s *fileSet) addTemporary(name, text string) error {
	file, err := os.CreateTemp("", "comlmp-")
	if err != nil {
		return err
	}
	s.temporary, s.paths[name] = append(s.temporary, file.Name()), file.Name()
	if _, err := file.WriteString(text); err != nil {
		_ = file.Close()
		return err
	}
	return file.Close()
}

func (s *fileSet) close() {
	for _, file := range s.anonymous {
		_ = file.Close()
	}
	for _, path := range s.temporary {
		_ = os.Remove(path)
	}
}
