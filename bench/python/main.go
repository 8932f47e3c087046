// Python is the Go half of overhead.py. It loads a data file, and then for each λ on its
// standard input prints the seconds that csc.Wrap and lariat.Fit take, and the objective.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: gofit DATA < lambdas")
	}
	if err := serve(os.Args[1]); !errors.Is(err, io.EOF) {
		log.Fatal(err)
	}
}

func serve(path string) error {
	data, err := dataset.Open(path)
	if err != nil {
		return err
	}
	rows, cols := data.X.Dims()
	offsets, indices, values := data.X.Columns().Raw()
	for {
		var lambda float64
		if _, err := fmt.Scan(&lambda); err != nil {
			return err
		}
		began := time.Now()
		x, err := csc.Wrap(rows, cols, offsets, indices, values)
		if err != nil {
			return err
		}
		wrapped := time.Now()
		model, err := lariat.Fit(context.Background(), x, data.Y, lariat.Options{Lambda: &lambda})
		if err != nil {
			return err
		}
		fmt.Println(wrapped.Sub(began).Seconds(), time.Since(wrapped).Seconds(), model.Fit.Objective)
	}
}
