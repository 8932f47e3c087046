package lariat

import (
	"context"
	"encoding/json"
	"fmt"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lariat-go/lariat/internal/atomicfile"
)

// Save writes m to a file as JSON. An earlier file stays whole until the new one is.
func (m *Model) Save(path string) error {
	if m == nil {
		return errNilModel
	}
	document, err := m.MarshalJSON()
	if err != nil {
		return err
	}
	file, err := atomicfile.Create(context.Background(), path)
	if err != nil {
		return err
	}
	defer file.Abort()
	if _, err := file.Write(append(document, '\n')); err != nil {
		return err
	}
	return file.Commit()
}

// Load reads a model that [Model.Save] or the command wrote.
func Load(path string) (*Model, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// Windows shells and editors add a byte-order mark, or save as UTF-16.
	text, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	m := new(Model)
	if err == nil {
		err = m.UnmarshalJSON(text)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// MarshalJSON returns the model file, in the oldest version that can express it. Every number reads back to the same bits.
// As a method of the value it cannot be called on a nil *Model, which [json.Marshal] writes as null.
func (m Model) MarshalJSON() ([]byte, error) {
	if err := m.check(); err != nil {
		return nil, fmt.Errorf("invalid model: %w", err)
	}
	return json.Marshal(m.file())
}

// UnmarshalJSON reads a model file. It refuses one that is damaged or comes from a
// newer format, and then leaves m as it was.
func (m *Model) UnmarshalJSON(text []byte) error {
	if m == nil {
		return errNilModel
	}
	fields, err := parseModelFields(text)
	if err != nil {
		return err
	}
	model, err := decodeModel(text, fields)
	if err != nil {
		return fmt.Errorf("damaged model: %w", err)
	}
	*m = model
	return nil
}
