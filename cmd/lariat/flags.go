package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lariat-go/lariat/internal/usage"
)

// parser turns a flag's text into its value, or says what the text must be. In the
// library's options zero means "the default", so parsers refuse a zero that a user
// would mean otherwise.
type parser[T any] func(text string) (T, error)

// flagGroup is a set of flags that the help lists under one heading.
type flagGroup struct {
	heading string
	*pflag.FlagSet
}

func newFlagGroup(heading string) flagGroup {
	g := flagGroup{heading, pflag.NewFlagSet(heading, pflag.ContinueOnError)}
	g.SortFlags = false
	return g
}

// define adds a flag that stores its value in target. A word of help in back
// quotes names the value.
func define[T any](g flagGroup, name string, target *T, parse parser[T], help string) {
	defineShort(g, name, "", target, parse, help)
}

func defineShort[T any](g flagGroup, name, letter string, target *T, parse parser[T], help string) {
	g.FuncP(name, letter, help, func(text string) (err error) {
		*target, err = parse(text)
		return err
	})
}

// addFlags gives cmd its flags, and a help page that keeps them in their groups.
func addFlags(cmd *cobra.Command, groups ...flagGroup) {
	for _, g := range groups {
		cmd.Flags().AddFlagSet(g.FlagSet)
	}
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		const width = 100
		text := fmt.Sprintf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
		for _, g := range groups {
			text += fmt.Sprintf("\n%s:\n%s", g.heading, g.FlagUsagesWrapped(width))
		}
		_, err := fmt.Fprint(cmd.OutOrStdout(), text)
		return err
	})
}

// arguments accepts exactly the named arguments.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s", cmd.Name(), strings.Join(names[len(args):], " and "))
		case len(args) > len(names):
			return fmt.Errorf("%s takes only %s, but was also given %q", cmd.Name(), strings.Join(names, " and "), args[len(names)])
		}
		return nil
	}
}

// atMostOne refuses a command line that has two of the named flags.
func atMostOne(cmd *cobra.Command, names ...string) error {
	given := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !cmd.Flags().Changed(name) })
	if len(given) > 1 {
		return usage.Errorf("--%s and --%s cannot be used together", given[0], given[1])
	}
	return nil
}

var (
	positiveNumber = number("above 0", func(v float64) bool { return v > 0 })
	numberFromZero = number("from 0 up", func(v float64) bool { return v >= 0 })
	positiveCount  = wholeNumber[int](1)
)

func number(rule string, valid func(float64) bool) parser[float64] {
	return func(text string) (float64, error) {
		v, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsInf(v, 0) || !valid(v) {
			return 0, errors.New("it must be a number " + rule)
		}
		return v, nil
	}
}

// wholeNumber also takes a form such as 2e7.
func wholeNumber[T int | int64 | uint64](least T) parser[T] {
	return func(text string) (T, error) {
		v, err := strconv.ParseUint(text, 10, 64)
		if f, notFloat := strconv.ParseFloat(text, 64); err != nil && notFloat == nil && f >= 0 && f < 1<<53 && f == math.Trunc(f) {
			v, err = uint64(f), nil
		}
		if err != nil || T(v) < least || uint64(T(v)) != v {
			return 0, fmt.Errorf("it must be a whole number from %d up", least)
		}
		return T(v), nil
	}
}

func duration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, errors.New("it must be a time above 0 with its unit, such as 30s or 5m")
	}
	return d, nil
}

// nonEmpty keeps an unset shell variable from passing for a flag that was left out.
func nonEmpty(text string) (string, error) {
	if text == "" {
		return "", errors.New("it must not be empty")
	}
	return text, nil
}

func oneOf[T ~string](choices ...T) parser[T] {
	return func(text string) (T, error) {
		if !slices.Contains(choices, T(text)) {
			return "", errors.New("it must be one of " + join(choices))
		}
		return T(text), nil
	}
}

func join[T ~string](words []T) string {
	var text strings.Builder
	for _, word := range words {
		text.WriteString(", " + string(word))
	}
	return strings.TrimPrefix(text.String(), ", ")
}

// named takes one of the choices, and gives the value at the same place.
func named[T any](choices []string, values ...T) parser[T] {
	return func(text string) (value T, err error) {
		if _, err = oneOf(choices...)(text); err == nil {
			value = values[slices.Index(choices, text)]
		}
		return value, err
	}
}

// optional is for a field in which nil, not zero, means the default.
func optional[T any](parse parser[T]) parser[*T] {
	return func(text string) (*T, error) {
		v, err := parse(text)
		return &v, err
	}
}

func listOf[T any](parse parser[T]) parser[[]T] {
	return func(text string) (list []T, err error) {
		for item := range strings.SplitSeq(text, ",") {
			v, err := parse(strings.TrimSpace(item))
			if err != nil {
				return nil, fmt.Errorf("at %q: %w", item, err)
			}
			list = append(list, v)
		}
		return list, nil
	}
}
