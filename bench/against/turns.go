package main

import (
	"fmt"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// A case runs for minRounds, so that no one disturbance decides a time. A quick one goes
// on until both sides together have taken caseBudget seconds, or for maxRounds.
const (
	minRounds  = 3
	maxRounds  = 50
	caseBudget = 1.0
)

// The two sides.
const (
	base = iota
	this
)

var sideNames = [...]string{base: "the base", this: "this tree"}

// timer makes one timed call.
type timer func(workload.Request) (workload.Reply, error)

// takeTurns returns each side's quickest reply, having checked the answers of every round.
func takeTurns(sides [2]timer, request workload.Request) (best [2]workload.Reply, err error) {
	for round, spent := 0, 0.0; round < minRounds || round < maxRounds && spent < caseBudget; round++ {
		var replies [2]workload.Reply
		for turn := range sides {
			side := (round + turn) % len(sides) // neither always goes first
			reply, err := sides[side](request)
			if err != nil {
				return best, fmt.Errorf("%s: %w", sideNames[side], err)
			}
			if reply.Failure != "" {
				return best, fmt.Errorf("%s: %s", sideNames[side], reply.Failure)
			}
			if round == 0 || reply.Seconds < best[side].Seconds {
				best[side] = reply
			}
			replies[side], spent = reply, spent+reply.Seconds
		}
		if err := agree(request.Kind, replies[base].Fits, replies[this].Fits); err != nil {
			return best, err
		}
	}
	return best, nil
}
