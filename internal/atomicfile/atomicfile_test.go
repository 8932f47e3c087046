//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, path, text string) *File {
	t.Helper()
	f, err := Create(t.Context(), path)
	must(t, err)
	_, err = f.Write([]byte(text))
	must(t, err)
	return f
}

func wantContents(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestOnlyCommitReplacesTheFile(t *testing.T) {
	directory := t.TempDir()
	path := filepath.Join(directory, "model.json")
	must(t, os.WriteFile(path, []byte("old"), 0o600))

	start(t, path, "abandoned").Abort()
	f := start(t, path, "new")
	wantContents(t, path, "old")
	must(t, f.Commit())
	f.Abort()
	wantContents(t, path, "new")

	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("permissions were not kept: %v, %v", info, err)
	}
	if left, _ := os.ReadDir(directory); len(left) != 1 {
		t.Errorf("files left behind: %v", left)
	}
}

func TestLinksAreFollowed(t *testing.T) {
	directory := t.TempDir()
	link := filepath.Join(directory, "latest")
	must(t, os.Symlink("real", link))
	for _, text := range []string{"through a dangling link", "through a live one"} {
		must(t, start(t, link, text).Commit())
		wantContents(t, filepath.Join(directory, "real"), text)
	}
}

func TestStandardOutputIsWrittenInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "stdout")
	redirected, err := os.Create(path)
	must(t, err)
	defer redirected.Close()
	defer func(original *os.File) { os.Stdout = original }(os.Stdout)
	os.Stdout = redirected

	must(t, start(t, "-", "one ").Commit())
	must(t, start(t, "/dev/stdout", "two").Commit())
	wantContents(t, path, "one two")
}

func TestDevicesAreNotReplaced(t *testing.T) {
	f := start(t, os.DevNull, "nothing")
	defer f.Abort()
	if f.target != "" {
		t.Fatalf("Commit would replace %s", f.target)
	}
	must(t, f.Commit())
}

func TestBadPathsFailAtOnce(t *testing.T) {
	directory := t.TempDir()
	missing := filepath.Join(directory, "missing", "out")
	if _, err := Create(t.Context(), missing); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), missing) {
		t.Errorf("missing directory: %v", err)
	}
	if _, err := Create(t.Context(), directory); err == nil || !strings.Contains(err.Error(), "is a directory") {
		t.Errorf("directory: %v", err)
	}
}
