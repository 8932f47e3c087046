package lariat

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
)

// fieldName matches every name in a model file.
var fieldName = regexp.MustCompile(`^[a-z0-9_]+$`)

// checkKeys refuses what package json lets by in valid text: a field that is given twice,
// and one in another letter case.
func checkKeys(text []byte) error {
	var open []map[string]bool // the names so far in each object that has not ended
	for k := 0; k < len(text); k++ {
		switch text[k] {
		case '{':
			open = append(open, map[string]bool{})
		case '}':
			open = open[:len(open)-1]
		case '"':
			start := k
			k = closingQuote(text, start)
			if !bytes.HasPrefix(bytes.TrimLeft(text[k+1:], " \t\r\n"), []byte(":")) {
				continue
			}
			var name string
			if err := json.Unmarshal(text[start:k+1], &name); err != nil {
				return err
			}
			seen := open[len(open)-1]
			if !fieldName.MatchString(name) {
				return fmt.Errorf("%s: unknown field %.60q", placeInText(text, int64(start)), name)
			}
			if seen[name] {
				return fmt.Errorf("%s: %s is given twice", placeInText(text, int64(start)), name)
			}
			seen[name] = true
		}
	}
	return nil
}

func closingQuote(text []byte, opening int) int {
	k := opening + 1
	for ; text[k] != '"'; k++ {
		if text[k] == '\\' {
			k++
		}
	}
	return k
}
