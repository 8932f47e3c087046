package dataset

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// maxZipDepth allows a zipped workbook, and one zip more. An archive can be made to hold itself.
const maxZipDepth = 3

// unpack undoes compression, and enters any zip archive that holds one file. If the
// archive is a format of its own, it sets in.archive and in.format.
func (in *input) unpack() error {
	for range maxZipDepth + 1 {
		if err := in.decompress(); err != nil {
			return err
		}
		head, err := in.head()
		if err != nil || !bytes.HasPrefix(head, []byte("PK\x03\x04")) && !bytes.HasPrefix(head, []byte("PK\x05\x06")) {
			return err
		}
		archive, err := in.openZip()
		if err != nil {
			return err
		}
		if in.format, err = archive.format(); err != nil {
			return err
		}
		if in.format != "" {
			if given := in.options.Format; given != "" && given != in.format {
				return fmt.Errorf("the format is %s, not %s as --format says", in.format, given)
			}
			in.archive = archive
			return nil
		}
		only := archive.files[0]
		in.name += ": " + only.Name
		content, err := in.openMember(only)
		if err != nil {
			return err
		}
		in.filter(content)
	}
	return fmt.Errorf("zip archives are nested more than %d deep: unzip them", maxZipDepth)
}

// zipArchive is an open archive.
type zipArchive struct {
	*zip.Reader
	content *io.SectionReader
	files   []*zip.File // without folders, and what macOS and Windows add
}

func (in *input) openZip() (*zipArchive, error) {
	content, err := in.randomAccess()
	if err != nil {
		return nil, err
	}
	z := &zipArchive{content: content}
	if z.Reader, err = zip.NewReader(content, content.Size()); err != nil {
		return nil, in.archiveError("zip", err)
	}
	limits := in.options.Limits
	room := uint64(limits.maxDecompressed(in.storedSize()))
	for _, f := range z.File {
		if f.UncompressedSize64 > room {
			return nil, limits.expandsTooFar("zip", in.storedSize())
		}
		room -= f.UncompressedSize64
		if !f.FileInfo().IsDir() && !isClutter(f.Name) {
			z.files = append(z.files, f)
		}
	}
	return z, nil
}

// isClutter reports whether a file is one that a desktop leaves in folders and archives.
func isClutter(name string) bool {
	base := path.Base(name)
	return strings.HasPrefix(name, "__MACOSX/") || strings.HasPrefix(base, "._") ||
		base == ".DS_Store" || base == "Thumbs.db" || base == "desktop.ini"
}

// find returns the file with this name, or nil.
func (z *zipArchive) find(name string) *zip.File {
	if k := slices.IndexFunc(z.files, func(f *zip.File) bool { return f.Name == name }); k >= 0 {
		return z.files[k]
	}
	return nil
}

// format returns "" for an archive that only wraps one file.
func (z *zipArchive) format() (Format, error) {
	var names []string
	arrays := 0
	for _, f := range z.files {
		names = append(names, f.Name)
		if strings.HasSuffix(f.Name, ".npy") {
			arrays++
		}
	}
	switch {
	case len(names) == 0:
		return "", errors.New("the zip archive is empty")
	case arrays == len(names) || z.holdsSparseMatrix():
		return NPZ, nil
	case slices.Contains(names, "xl/workbook.xml"):
		return XLSX, nil
	case len(names) == 1:
		return "", nil
	}
	return "", foreignArchive(names)
}

// openMember returns a file's content, which is checked against its checksum at its end.
func (in *input) openMember(f *zip.File) (io.Reader, error) {
	const encrypted = 1 // among the flags
	if f.Flags&encrypted != 0 {
		return nil, errors.New("the zip archive is encrypted: unzip it first")
	}
	content, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("the zip archive uses compression method %d, which is not supported: unzip it first", f.Method)
	} else if err != nil {
		return nil, in.archiveError("zip", err)
	}
	in.cleanup = append(in.cleanup, func() { content.Close() })
	return in.expanding("zip", content), nil
}
