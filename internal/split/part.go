package split

import (
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/kernels"
)

// Part is a run of whole rows with their responses, or a run of whole columns.
type Part struct {
	X *layout.Matrix
	// Y is ±1 under logistic loss. Weights must be finite and not negative, and nil means ones.
	Y, Weights []float64
	// First is the number of its first column.
	First int
}

// Answer returns the merged answers of some parts to one of Fit's questions. It keeps nothing, so
// it may be called again anywhere.
func Answer(asked []byte, parts ...Part) ([]byte, error) {
	var q question
	if err := decode(asked, &q); err != nil {
		return nil, err
	}
	var total answer
	for _, p := range parts {
		a, err := p.answer(&q)
		if err == nil {
			err = total.add(a)
		}
		if err != nil {
			return nil, err
		}
	}
	return encode(&total), nil
}

// Merge returns the answer of all the parts that gave these, which is no longer than one of them
// unless it holds fetched columns.
func Merge(answers ...[]byte) ([]byte, error) {
	var total answer
	for _, data := range answers {
		var a answer
		if err := decode(data, &a); err != nil {
			return nil, err
		}
		if err := total.add(&a); err != nil {
			return nil, err
		}
	}
	return encode(&total), nil
}

func (p Part) answer(q *question) (*answer, error) {
	switch q.kind {
	case askSurvey:
		return p.survey(q)
	case askScan:
		return p.scan(q)
	case askFetch:
		return p.fetch(q), nil
	default:
		return p.evaluate(q), nil
	}
}

// gather returns some columns, which are copies unless the kernels can read the part as it lies.
func (p Part) gather(columns []int) []kernels.Vector {
	vectors := make([]kernels.Vector, len(columns))
	foreign := p.X.Foreign()
	if foreign == nil || len(columns) == 0 {
		for k, j := range columns {
			vectors[k] = p.X.Columns().Column(j - p.First)
		}
		return vectors
	}
	list := make([]int32, len(columns))
	for k, j := range columns {
		list[k] = int32(j - p.First)
	}
	copies := foreign.Gather(list)
	for k := range vectors {
		vectors[k] = copies.Column(k)
	}
	return vectors
}
