package lariat

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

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

// parseModelFields establishes that text is a model in a version that can be read.
func parseModelFields(text []byte) (map[string]any, error) {
	text = bytes.TrimRight(text, " \t\r\n")
	switch {
	case len(text) == 0:
		return nil, errors.New("the model file is empty")
	case !bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")):
		return nil, errors.New("not a Lariat model: it is not a JSON object")
	case !utf8.Valid(text):
		return nil, errors.New("damaged model: its text is not UTF-8")
	}
	var fields map[string]any
	if err := json.Unmarshal(text, &fields); err != nil {
		return nil, fmt.Errorf("damaged model: %w", explainJSON(text, err))
	}
	version, _ := fields["version"].(float64)
	switch {
	case fields["models"] != nil:
		return nil, errors.New(`this is a whole path, not one model: take one of its "models", or fit at one lambda`)
	case fields["model"] != nil:
		return nil, errors.New(`this is a cross-validation report, not a model: take its "model"`)
	case fields["format"] != modelFormat:
		return nil, fmt.Errorf(`not a Lariat model: it lacks "format": %q`, modelFormat)
	case version > modelVersion:
		return nil, fmt.Errorf("the model has format version %v, but this Lariat reads up to version %d: use a newer Lariat", version, modelVersion)
	case version < 1:
		return nil, errors.New("damaged model: version is missing or not valid")
	}
	return fields, nil
}

func decodeModel(text []byte, fields map[string]any) (Model, error) {
	if err := cmp.Or(checkKeys(text), requireFields(fields, "", requiredFields)); err != nil {
		return Model{}, err
	}
	// A model that was written by hand may leave the report empty.
	if fit, _ := fields["fit"].(map[string]any); len(fit) > 0 {
		if err := requireFields(fit, "fit.", reportFields); err != nil {
			return Model{}, err
		}
	}
	if place, found := findNull(fields); found {
		return Model{}, fmt.Errorf("%s is null", place[1:])
	}
	var f modelFile
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&f); err != nil {
		return Model{}, explainJSON(text, err)
	}
	return f.model()
}

func requireFields(object map[string]any, prefix string, names []string) error {
	for _, name := range names {
		if _, ok := object[name]; !ok {
			return fmt.Errorf("%s%s is missing", prefix, name)
		}
	}
	return nil
}

// findNull returns the place of a null, which package json would read as zero.
// Only the gap may be null.
func findNull(value any) (place string, found bool) {
	switch value := value.(type) {
	case []any:
		for k, element := range value {
			if place, found := findNull(element); found {
				return fmt.Sprintf("[%d]%s", k, place), true
			}
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(value)) {
			if place, found := findNull(value[name]); found && name != "gap" {
				return "." + name + place, true
			}
		}
	}
	return "", value == nil
}

func placeInText(text []byte, offset int64) string {
	before := text[:min(int(offset), len(text))]
	return fmt.Sprintf("line %d, byte %d", 1+bytes.Count(before, []byte("\n")), len(before))
}

// explainJSON restates an error of package json by its place in the file, not in Go's types.
func explainJSON(text []byte, err error) error {
	at := func(offset int64) string { return placeInText(text, offset) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("%s: %w", at(syntax.Offset), err)
	}
	mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case !ok:
		return err
	case mismatch.Type.Kind() == reflect.Float64 && mismatch.Field == "":
		return fmt.Errorf("%s: the %s is out of range", at(mismatch.Offset), mismatch.Value)
	}
	return fmt.Errorf("%s: %s cannot hold a JSON %s", at(mismatch.Offset), strings.TrimPrefix(mismatch.Field, "sinceVersion2."), mismatch.Value)
}
