package dataset

import (
	"bytes"
	"errors"
	"regexp"
)

// libsvmHead is what the lines down to a LIBSVM file's first row say of the whole.
type libsvmHead struct {
	declaredBase *int
	unlabelled   bool
}

// baseComment is what scikit-learn's dump_svmlight_file writes.
var baseComment = regexp.MustCompile(`(?i)^#\s*Column indices are (zero|one)-based$`)

func readLIBSVMHead(head []byte) (h libsvmHead) {
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(line)
		if match := baseComment.FindSubmatch(line); match != nil {
			h.declaredBase = new(1)
			if bytes.EqualFold(match[1], []byte("zero")) {
				h.declaredBase = new(0)
			}
		}
		if len(line) > 0 && line[0] != '#' {
			k := bytes.IndexAny(line, ": \t#")
			h.unlabelled = k >= 0 && line[k] == ':'
			break
		}
	}
	return h
}

// wantedBase returns the index base that the options or the model impose.
func (o *Options) wantedBase() (base int, imposed bool) {
	switch {
	case o.IndexBase != nil:
		return *o.IndexBase, true
	case o.Model != nil:
		return o.Model.IndexBase, true
	}
	return 1, false
}

// refitAdvice is for a model whose base of 1 may be a guess, made because column 0 was empty.
const refitAdvice = "if its training file counted from 0 and never used index 0, fit it again with --index-base 0"

// settleBase makes the base that the file declares, if any, the wanted one where that is safe.
func (o *Options) settleBase(declared *int, data *Data) {
	m := o.Model
	guessed := m != nil && m.IndexBase == 1 && len(m.ColumnNames) == 0
	switch {
	case o.IndexBase != nil && *o.IndexBase == 0 && guessed:
		data.notef("index 0 is taken for the model's index 1, and so on; %s", refitAdvice)
	case o.IndexBase != nil || declared == nil:
	case m == nil && *declared == 1: // an index 0 would disprove it
	case guessed && *declared == 0:
		data.notef("the file says that it counts from 0, but is read from 1 as the model's data was; "+
			"if that really counted from 1, pass --index-base 0; %s", refitAdvice)
	default:
		if m != nil && m.IndexBase != *declared {
			data.notef("the file says that it counts from %d, so its index %[1]d is taken for the model's first column", *declared)
		}
		o.IndexBase, o.baseDeclared = declared, true
	}
}

func (o *Options) zeroIndexError() error {
	switch {
	case o.baseDeclared:
		return errors.New("index 0 occurs, but the file says that it is one-based; if it is not, pass --index-base 0")
	case o.IndexBase != nil:
		return errors.New("index 0 occurs, but --index-base is 1")
	}
	return errors.New("index 0 occurs, but the model numbers its columns from 1; " + refitAdvice +
		"; if only this file counts from 0, pass --index-base 0 here")
}
