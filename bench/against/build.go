package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const runnerSource = "bench/against/runner"

// lent lists the folders of this tree that replace the base's, so that both run one harness.
var lent = []string{runnerSource, "bench/internal/workload", "bench/internal/rawfile"}

// buildBase builds the runner against a revision, which it keeps under dir.
func buildBase(revision, dir string) (program string, err error) {
	hash, err := output(".", "git", "rev-parse", "--verify", "--quiet", "--end-of-options", revision+"^{commit}")
	if err != nil {
		return "", fmt.Errorf("%q names no commit: %w", revision, err)
	}
	commit := strings.TrimSpace(string(hash))
	tree := filepath.Join(dir, commit)
	if _, err := os.Stat(tree); errors.Is(err, fs.ErrNotExist) {
		if err := extract(commit, tree); err != nil {
			return "", err
		}
	}
	for _, folder := range lent {
		if err := replaceFolder(filepath.Join(tree, folder), os.DirFS(folder)); err != nil {
			return "", err
		}
	}
	return buildRunner(tree, tree)
}

// extract writes a commit's files to tree, which appears only once it is whole.
func extract(commit, tree string) error {
	archive, err := output(".", "git", "archive", "--format=zip", commit)
	if err != nil {
		return err
	}
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	partial := tree + ".partial"
	if err := replaceFolder(partial, files); err != nil {
		return err
	}
	return os.Rename(partial, tree)
}

func replaceFolder(path string, content fs.FS) error {
	if err := os.RemoveAll(path); err != nil {
		return err
	}
	return os.CopyFS(path, content)
}

// buildRunner builds a tree's runner into dir. Go's cache makes that quick if nothing has changed.
func buildRunner(tree, dir string) (program string, err error) {
	if program, err = filepath.Abs(filepath.Join(dir, "runner.exe")); err != nil { // Windows needs the suffix
		return "", err
	}
	_, err = output(tree, "go", "build", "-buildvcs=false", "-o", program, "./"+runnerSource)
	return program, err
}

// output runs a command in dir, and lets its complaints through.
func output(dir, name string, args ...string) ([]byte, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return out, nil
}
