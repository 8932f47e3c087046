package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/lariat-go/lariat/dataset"
)

func convertCommand(c *console) *cobra.Command {
	var input dataFlags
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Convert a data file to another format",
		Long: `Convert a data file to the format that the extension of OUT names: .svm, .csv,
.tsv, .mtx or .npy, which .gz, .xz or .zst may follow; .npz; or .csc. An OUT of -
is LIBSVM on standard output.

A .csc file is mapped into memory, not loaded: it opens at once, and may be larger
than memory. It is built from LIBSVM in bounded memory.`,
		Example: `  lariat convert train.svm.xz train.csc
  lariat convert X.npz train.svm --labels y.npy
  lariat convert table.csv table.csc --target price`,
		Args: arguments("IN", "OUT"),
		RunE: func(cmd *cobra.Command, args []string) error {
			from, to := args[0], args[1]
			if err := cmp.Or(input.check(from), checkOutputs([]string{to}, []string{from, input.Labels})); err != nil {
				return err
			}
			options, bar := input.reading(c)
			ctx, cancel := context.WithCancel(cmd.Context())
			defer cancel()
			c.watchMapped(from, func(error) { cancel() }) // unwinding removes the unfinished output
			summary, err := dataset.Convert(ctx, from, to, options)
			bar.clear()
			if err != nil {
				return err
			}
			c.note(summary.Notes...)
			c.wrote(to, summary.Rows, summary.Cols, summary.NonZeros)
			return nil
		},
	}
	g := newFlagGroup("Output")
	g.BoolVarP(&c.quiet, "quiet", "q", false, "print no summary, progress or notes")
	addFlags(cmd, g, input.group())
	return cmd
}
