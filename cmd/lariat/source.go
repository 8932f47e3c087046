package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/phrase"
	"github.com/lariat-go/lariat/internal/usage"
)

// source is data that has been read, with the name by which the user knows it.
type source struct {
	*dataset.Data
	console      *console
	name         string
	responseFile string // if the response is not in the data's

	names []string // of the features, once columnName has found them

	responses int      // how many Y holds, one after another
	targets   []string // their names, if there are several
	events    []float64
	event     string // the name of their column
	folds     []int  // each row's, if they were given
	// origins gives the file to blame, if not the data, for the library's errors that begin so.
	origins map[string]string
}

// checkClasses refuses a response of words that the loss cannot take. Weights of zero may remove classes, which the fit finds.
func (s *source) checkClasses(loss lariat.Loss, weighted bool) error {
	switch names := s.ClassNames; {
	case names == nil || loss == lariat.Multinomial:
	case loss == lariat.Logistic && len(names) > 2 && !weighted:
		return fmt.Errorf("%s: logistic loss needs two classes, but the response has %s: %s; for more, use --loss multinomial", s.name, grouped(len(names)), phrase.Names(names))
	case loss != lariat.Logistic && len(names) > 2:
		return fmt.Errorf("%s: the response holds words, such as %q, not numbers; to classify, add --loss multinomial", s.name, names[0])
	case loss != lariat.Logistic:
		return fmt.Errorf("%s: the response holds words, such as %q, not numbers; to classify, add --loss logistic", s.name, names[0])
	}
	return nil
}

func (s *source) String() string {
	rows, cols := s.X.Dims()
	return s.name + ": " + shape(rows, cols, s.X.NonZeros())
}

func shape(rows, cols, nonZeros int) string {
	return fmt.Sprintf("%s × %s, %s", plural(rows, "row"), plural(cols, "column"), plural(nonZeros, "non-zero"))
}

// columnName returns the file's own name or number for the column at position j.
func (s *source) columnName(j int) string {
	if s.names == nil {
		s.names = featureNames(s.ColumnNames, s.Reading)
	}
	if s.names != nil {
		return inert(s.names[j])
	}
	return strconv.Itoa(j + s.IndexBase)
}

// featureNames returns nil if the features go by their own positions.
func featureNames(names []string, r *dataset.Reading) []string {
	if len(names) == 0 && r != nil {
		return r.FeatureNames()
	}
	return names
}

// fileRow returns the number by which a person knows the row at position i.
func (s *source) fileRow(i int) int {
	if i < len(s.Kept) {
		i = s.Kept[i]
	}
	return i + 1
}

// label returns a value of the response as the file wrote it.
func (s *source) label(y float64) string {
	if s.ClassNames != nil {
		return inert(s.ClassNames[int(y)])
	}
	return fmt.Sprint(y)
}

// outputName returns the class or the response that is m's k-th output.
func (s *source) outputName(m *lariat.Model, k int) string {
	switch {
	case m.Classes != nil:
		return s.label(m.Classes[k])
	case s.targets != nil:
		return inert(s.targets[k])
	}
	return fmt.Sprint("response ", k+1)
}

// describe records in m what predict needs in order to read other files alike.
func (s *source) describe(m *lariat.Model) {
	m.IndexBase, m.ColumnNames, m.Target, m.Targets, m.Event = new(s.IndexBase), s.ColumnNames, s.Target, s.targets, s.event
	if m.Reading = s.Reading; s.ClassNames != nil {
		m.ClassNames = make([]string, len(m.Classes)) // a class with no weight is not the model's
		for k, class := range m.Classes {
			m.ClassNames[k] = s.ClassNames[int(class)]
		}
	}
}

// restate puts an error of the library in the file's terms, and keeps its exit code.
func (s *source) restate(err error) error {
	switch exitCode(err) {
	case exitBadUsage:
		return usage.Errorf("%s", s.reword(err.Error()))
	case exitBadInput:
		name := s.name
		for start, path := range s.origins {
			if path != "" && strings.HasPrefix(err.Error(), start) {
				name = displayName(path)
			}
		}
		return fmt.Errorf("%s: %s", name, s.reword(err.Error()))
	}
	return err
}

var libraryTerm = regexp.MustCompile(`\b(row|output|column|label|fold) \d+\b`)

// reword is needed because the library counts from 0 and knows no names, while a
// person counts rows from 1 and sees the file's own columns and labels.
func (s *source) reword(message string) string {
	return libraryTerm.ReplaceAllStringFunc(message, func(term string) string {
		noun, digits, _ := strings.Cut(term, " ")
		switch n, _ := strconv.Atoi(digits); {
		case noun == "row":
			return fmt.Sprint("row ", s.fileRow(n))
		case noun == "fold" && slices.Contains(s.folds, n): // a word's number would mean nothing
			return fmt.Sprint("the fold of row ", s.fileRow(slices.Index(s.folds, n)))
		case noun == "output":
			return fmt.Sprint(noun, " ", n+1)
		case noun == "label" && n < len(s.ClassNames):
			return fmt.Sprintf("label %q", s.ClassNames[n])
		case noun == "column" && n < len(s.ColumnNames):
			return fmt.Sprintf("column %q", s.ColumnNames[n])
		case noun == "column" && s.Reading != nil && n < len(s.Reading.Columns):
			return "column " + s.columnName(n)
		case noun == "column":
			return fmt.Sprint("column ", n+s.IndexBase)
		}
		return term
	})
}
