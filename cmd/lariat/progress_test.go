package main

import (
	"strings"
	"testing"
	"time"

	"github.com/lariat-go/lariat/internal/paging"
)

func TestTheBarShowsAPassBesideTheFit(t *testing.T) {
	var screen strings.Builder
	bar := (&console{stderr: &screen, terminal: true}).newProgressBar()
	bar.showPass(paging.Progress{Pass: 2, Done: 1, Total: 4})
	bar.show(0.5, "epoch 3")
	bar.nextDraw = time.Time{}
	bar.showPass(paging.Progress{Pass: 3, Done: 3, Total: 4})
	for _, want := range []string{"pass 2, 25%", "epoch 3; pass 3, 75%"} {
		if !strings.Contains(screen.String(), want) {
			t.Errorf("%q lacks %q", screen.String(), want)
		}
	}
}
