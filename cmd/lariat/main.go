// Lariat fits the Lasso and its relatives on large sparse data. Run "lariat help",
// or see docs/command.md.
package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/usage"
	"github.com/lariat-go/lariat/kernels"
)

const (
	exitBadInput     = 1
	exitBadUsage     = 2
	exitStoppedShort = 3
	exitInterrupted  = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	c := &console{
		stdout: bufio.NewWriter(os.Stdout), stderr: os.Stderr, barDelay: 250 * time.Millisecond,
		terminal: term.IsTerminal(int(os.Stderr.Fd())) && os.Getenv("TERM") != "dumb",
	}
	os.Exit(run(ctx, c, os.Args[1:]))
}

// console is where a command speaks: results to stdout, and all else to stderr.
type console struct {
	stdout   *bufio.Writer // keeps the first write error for run to report
	stderr   io.Writer
	terminal bool          // whether stderr is one
	barDelay time.Duration // work that is quicker shows no progress bar
	quiet    bool

	interrupted context.Context // ends a wait for an output's reader
	mapped      *mappedFile
	reported    sync.Once
}

// fail prints why the command failed. Only the first call does.
func (c *console) fail(message string) {
	c.reported.Do(func() { fmt.Fprintln(c.stderr, "lariat:", message) })
}

// abandon ends the process at once, since the matrix can no longer be read safely.
func (c *console) abandon(err error) {
	if c.terminal {
		fmt.Fprintln(c.stderr) // to leave the progress bar's line
	}
	c.fail(inert(err.Error()))
	os.Exit(exitBadInput)
}

// execute runs the command. If its data changed on the way, that replaces any result or crash.
func (c *console) execute(ctx context.Context, root *cobra.Command) (cmd *cobra.Command, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	returned := false
	defer func() {
		if changed := c.mapped.finish(!returned); changed != nil {
			_ = recover() // the change explains it
			c.stdout.Reset(io.Discard)
			err = changed
		}
	}()
	c.interrupted = ctx
	cmd, err = root.ExecuteContextC(ctx)
	returned = true
	return cmd, err
}

func (c *console) note(notes ...string) {
	for _, note := range notes {
		if !c.quiet {
			fmt.Fprintln(c.stderr, "lariat: note:", inert(note))
		}
	}
}

// run executes a command line and returns its exit code.
func run(ctx context.Context, c *console, args []string) int {
	parsed := false
	root := rootCommand(c)
	root.PersistentPreRunE = func(*cobra.Command, []string) error {
		_, err := kernels.Active()
		parsed = err == nil
		return err
	}
	root.SetArgs(args)
	cmd, err := c.execute(ctx, root)
	if flushErr := c.stdout.Flush(); flushErr != nil {
		err, parsed = flushErr, true
	}
	if err == nil {
		return 0
	}
	code := exitCode(err)
	if !parsed {
		code = exitBadUsage
	}
	message := strings.TrimSpace(err.Error())
	if code == exitInterrupted {
		message = strings.TrimSuffix(message, ": "+context.Canceled.Error())
		if !errors.Is(err, lariat.ErrStoppedShort) {
			message = "interrupted before there was a result"
		}
	}
	if parsed { // cobra's own messages have several lines, and nothing from a file
		message = inertMessage(message, err)
	}
	c.fail(message)
	if code == exitBadUsage {
		fmt.Fprintf(c.stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
	}
	return code
}

func exitCode(err error) int {
	switch {
	case errors.Is(err, context.Canceled):
		return exitInterrupted
	case errors.Is(err, lariat.ErrStoppedShort):
		return exitStoppedShort
	case usage.Blamed(err), errors.As(err, new(*lariat.OptionError)):
		return exitBadUsage
	}
	return exitBadInput
}

func rootCommand(c *console) *cobra.Command {
	root := &cobra.Command{
		Use: "lariat",
		Long: `Lariat fits the Lasso, the elastic net and their relatives for classes, counts and
survival times on large sparse data, and bounds the objective's error with a duality gap.

Exit codes: 0 done; 1 bad input or I/O; 2 bad usage; 3 stopped short of the
tolerance; 130 interrupted. With 3 and 130 the best model so far is still written.`,
		Example: `  lariat fit train.svm --lambda-ratio 0.05
  lariat cv train.csv --target price --standardize -o model.json
  lariat predict model.json test.csv --score`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	cobra.EnableCommandSorting = false
	root.AddCommand(fitCommand(c), predictCommand(c), pathCommand(c), cvCommand(c), coefCommand(c), infoCommand(c), convertCommand(c), generateCommand(c))
	return root
}
