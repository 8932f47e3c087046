package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/workload"
)

// comparison runs cases, with one table in memory at a time.
type comparison struct {
	sides   [2]timer
	threads int
	loaded  *races.Set
	table   *workload.Table
}

func (c *comparison) run(heats []heat) error {
	var byRace [][]row
	var failures []error
	for _, h := range heats {
		var rows []row
		for _, raceCase := range h.cases {
			best, err := c.time(raceCase)
			if err != nil {
				failures = append(failures, fmt.Errorf("%s: %s: %w", h.race.Name, raceCase, err))
			}
			if errors.Is(err, errWorkerEnded) {
				return errors.Join(failures...)
			}
			rows = append(rows, row{h.race.Name, raceCase.String(), best, err != nil})
		}
		fmt.Printf("## %s\n\n%s\n", h.race.Title, raceTable(rows))
		byRace = append(byRace, rows)
	}
	fmt.Printf("## This tree's time ÷ the base's\n\n%s", summary(byRace))
	return errors.Join(failures...)
}

func (c *comparison) time(raceCase races.Case) (best [2]workload.Reply, err error) {
	if c.loaded != raceCase.Set {
		c.loaded, c.table = nil, nil
		if c.table, err = raceCase.Set.Load(tableDir); err != nil {
			return best, err
		}
		c.loaded = raceCase.Set
	}
	problem := workload.Call{Logistic: raceCase.Logistic, Intercept: raceCase.Intercept}
	lambdaMax, err := lariat.LambdaMax(context.Background(), c.table.X, c.table.Y, problem.Options(0))
	if err != nil {
		return best, err
	}
	call, err := raceCase.Call(c.table, lambdaMax)
	if err != nil {
		return best, err
	}
	return takeTurns(c.sides, workload.Request{Call: call, Table: c.table.Path, Threads: c.threads})
}
