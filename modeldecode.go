package lariat

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"
)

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
