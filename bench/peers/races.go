package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/rawfile"
	"github.com/lariat-go/lariat/bench/internal/report"
)

// runRaces runs the chosen cases, and publishes the results. A case that fails costs only its row.
func (h *harness) runRaces(ctx context.Context) error {
	var all []standings
	chosen := 0
	for _, r := range h.races {
		cases := r.Matching(h.filter, h.files)
		chosen += len(cases)
		var err error
		switch {
		case len(cases) == 0:
		case r.Name == races.Alone:
			err = h.runAlone(ctx, r, cases)
		default:
			var s standings
			s, err = h.runRace(ctx, r, cases)
			all = append(all, s)
		}
		if err != nil {
			return err
		}
	}
	if chosen == 0 {
		return fmt.Errorf("no case matches %q", h.filter)
	}
	if all != nil {
		if err := h.publish(h.pageName(), h.page(all)); err != nil {
			return err
		}
	}
	if h.failed > 0 {
		return fmt.Errorf("%d of %d cases could not be run", h.failed, chosen)
	}
	return nil
}

func (h *harness) runRace(ctx context.Context, r races.Race, cases []races.Case) (standings, error) {
	if !h.tune && h.workers == nil {
		h.hire(ctx)
	}
	s := standings{title: r.Title}
	err := h.forEach(ctx, r, cases, func(c races.Case) error {
		result, err := h.runCase(ctx, c)
		if err != nil {
			result.lariat = cell{Note: "failed"}
		}
		s.rows = append(s.rows, result)
		return err
	})
	if err != nil || h.tune || h.calibrate {
		return s, err
	}
	stem := h.outputStem(r.Name)
	return s, savePlot(r.Title, s.rows, stem+".svg", stem+".png")
}

func (h *harness) runAlone(ctx context.Context, r races.Race, cases []races.Case) error {
	lines := [][]string{aloneHeader}
	err := h.forEach(ctx, r, cases, func(c races.Case) error {
		line, err := h.aloneLine(ctx, c)
		if err == nil {
			lines = append(lines, line)
		}
		return err
	})
	if err != nil {
		return err
	}
	return h.publish(r.Name, section(r.Title, report.Markdown(lines)+"\n"+machine(nil)))
}

// forEach reports and counts the cases that fail. Its error is one that ends the whole run.
func (h *harness) forEach(ctx context.Context, r races.Race, cases []races.Case, run func(races.Case) error) error {
	for _, c := range cases {
		if !h.tune {
			progress("%s: %s", r.Name, c)
		}
		switch err := run(c); {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, errOutOfTime):
			return err
		case err != nil:
			progress("%s: %v", c, err)
			h.failed++
		}
	}
	return nil
}

func (h *harness) pageName() string {
	switch {
	case h.tune:
		return "tuning"
	case h.calibrate:
		return "calibration"
	}
	return "races"
}

// outputStem keeps a run of some cases from replacing the files of a whole one.
func (h *harness) outputStem(name string) string {
	if h.filter.String() != "" {
		name += "-part"
	}
	return filepath.Join(h.dir, name)
}

func (h *harness) publish(name, page string) error {
	fmt.Println(page)
	return rawfile.Write(h.outputStem(name)+".md", []byte(page))
}
