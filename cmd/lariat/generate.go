package main

import (
	"github.com/spf13/cobra"

	"github.com/lariat-go/lariat/internal/synth"
	"github.com/lariat-go/lariat/internal/usage"
)

const defaultRowLength = 50

func generateCommand(c *console) *cobra.Command {
	spec := synth.Spec{Rows: 1000, Cols: 10_000}
	cmd := &cobra.Command{
		Use:   "generate OUT",
		Short: "Write a seeded sparse problem",
		Long: `Write a sparse regression problem whose column lengths are like those of text.
The extension of OUT gives the format, and - is LIBSVM on standard output. The
same flags always give the same file.`,
		Example: `  lariat generate small.svm
  lariat generate large.svm --rows 1e6 --cols 1e6 --nnz 5e7 --seed 7`,
		Args: arguments("OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if spec.NonZeros == 0 {
				spec.NonZeros = spec.Rows * min(defaultRowLength, (spec.Cols+1)/2)
			}
			if err := spec.Check(); err != nil {
				return usage.Errorf("%w", err)
			}
			if err := checkOutputs(args, nil); err != nil {
				return err
			}
			if err := synth.Save(cmd.Context(), args[0], spec); err != nil {
				return err
			}
			c.wrote(args[0], spec.Rows, spec.Cols, spec.NonZeros)
			return nil
		},
	}
	g := newFlagGroup("Problem")
	define(g, "rows", &spec.Rows, positiveCount, "write `N` rows (default 1000)")
	define(g, "cols", &spec.Cols, positiveCount, "write `N` columns (default 10000)")
	define(g, "nnz", &spec.NonZeros, positiveCount, "write `N` non-zeros in all (default 50 a row, or half the columns if fewer)")
	define(g, "seed", &spec.Seed, wholeNumber[uint64](0), "the seed `N` (default 0)")
	output := newFlagGroup("Output")
	output.BoolVarP(&c.quiet, "quiet", "q", false, "print no summary")
	addFlags(cmd, g, output)
	return cmd
}
