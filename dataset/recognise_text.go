package dataset

import (
	"bytes"
	"regexp"
	"slices"
)

var (
	matrixMarketBanner = regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket`)
	libsvmLine         = regexp.MustCompile(`^([-+]?[.,\d]+([eE][-+]?\d+)?\s+)?(qid|\d+):[^\s:,;]+(\s|$)|^\S+(\s+\d+:[^\s:,;]+){2}`)
	timeOfDay          = regexp.MustCompile(`^[0-2]?\d:[0-5]\d$`)
)

// recogniseText goes by the content where that is clear, and else by the format that
// the file's name suggests. If the options name columns, a table is expected.
func recogniseText(head []byte, named Format, namesColumns bool) Format {
	if matrixMarketBanner.Match(head) {
		return MatrixMarket
	}
	const linesToTry = 8
	tried := 0
	for line := range bytes.Lines(head) {
		line, _, _ = bytes.Cut(line, []byte{'#'})
		line = bytes.TrimSpace(line)
		if libsvmLine.Match(line) {
			times, bare := surveyPairs(line)
			switch tabs := bytes.ContainsRune(line, '\t'); {
			case named == CSV && (tried > 0 || bytes.ContainsAny(line, ",;") || tabs && (times || bare || namesColumns)):
			case times && (bare || tried > 0):
			default:
				return LIBSVM
			}
		}
		// A row with no features is a lone word, and says nothing.
		if bytes.ContainsAny(line, " \t,;") {
			if tried++; tried == linesToTry {
				break
			}
		}
	}
	if named == LIBSVM || named == MatrixMarket {
		return named
	}
	return CSV
}

// surveyPairs reports whether every pair on a line could be a time of day, and whether anything after the label is not a pair.
func surveyPairs(line []byte) (times, bare bool) {
	fields := bytes.Fields(line)
	isPair := func(field []byte) bool { return bytes.ContainsRune(field, ':') }
	times = !slices.ContainsFunc(fields, func(field []byte) bool { return isPair(field) && !timeOfDay.Match(field) })
	if len(line) > headBytes/2 {
		fields = fields[:max(len(fields)-1, 1)] // the last may be cut short
	}
	return times, slices.ContainsFunc(fields[1:], func(field []byte) bool { return !isPair(field) })
}
