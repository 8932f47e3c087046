package main

import (
	"bufio"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"text/tabwriter"
)

//go:embed one_hot.py
var oneHotScript string

const (
	tableRows          = 1_000_000
	categories, levels = 20, 5000 // 100,000 levels in all
)

// compareTables races pandas on tables of categories, and any base on tables of numbers.
func compareTables() error {
	scratch, err := os.MkdirTemp("", "lariat-load-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	path, report := filepath.Join(scratch, "table.csv"), tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(report, "table\trows\tpeer\tits time\tLariat\tspeed-up\tCSC\tpeak memory")

	type trial struct {
		name       string
		rows, cols int
		cell       func(*rand.Rand, []byte) []byte
	}
	peer, command := "pandas", []string{*python, "-c", oneHotScript, path}
	trials := []trial{{"categories", tableRows / 10, categories, level}, {"categories", tableRows, categories, level}}
	if *base != "" {
		peer, command = "base", []string{*base, "-worker", "1", path}
		trials = []trial{{"decimals", tableRows / 4, 40, measurement}, {"mostly zeros", tableRows / 20, 500, rareCount}, {"wide", 200, 50_000, measurement}}
	}
	for _, t := range trials {
		if err := writeTable(path, t.rows, t.cols, t.cell); err != nil {
			return err
		}
		fmt.Fprintf(report, "%s\t%d\t%s\t", t.name, t.rows, peer)
		if err := race(report, path, command); err != nil {
			return err
		}
	}
	return report.Flush()
}

func race(report io.Writer, path string, command []string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	peer, err := fastest(command[0], command[1:]...)
	if err != nil {
		return err
	}
	own, err := fastest(self, "-worker", "1", path)
	if err != nil {
		return err
	}
	if own.Checksum != peer.Checksum {
		return errors.New("the two readers give different matrices")
	}
	fmt.Fprintf(report, "%.2f s\t%.3f s\t%.1f×\t%d MB\t%d MB (%.1f×)\n", peer.Seconds, own.Seconds, peer.Seconds/own.Seconds,
		own.CSCBytes/1e6, own.PeakBytes/1e6, float64(own.PeakBytes)/float64(own.CSCBytes))
	return nil
}

func level(random *rand.Rand, text []byte) []byte {
	return strconv.AppendInt(append(text, "level"...), random.Int64N(levels), 10)
}

func measurement(random *rand.Rand, text []byte) []byte {
	return strconv.AppendFloat(text, random.NormFloat64(), 'f', 5, 64)
}

func rareCount(random *rand.Rand, text []byte) []byte {
	return strconv.AppendInt(text, max(random.Int64N(100)-95, 0), 10)
}

func writeTable(path string, rows, cols int, cell func(*rand.Rand, []byte) []byte) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 0))
	for j := range cols {
		fmt.Fprintf(w, "c%d,", j)
	}
	fmt.Fprintln(w, "y")
	var line []byte
	for range rows {
		line = line[:0]
		for range cols {
			line = append(cell(random, line), ',')
		}
		line = append(strconv.AppendInt(line, random.Int64N(100), 10), '\n')
		_, _ = w.Write(line) // Flush reports any error
	}
	return errors.Join(w.Flush(), file.Close())
}
