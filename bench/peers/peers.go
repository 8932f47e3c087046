package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// peer is another solver, run by a worker process.
type peer struct {
	name string
	// pip is its name on PyPI, and venv the virtual environment that it goes in.
	// A peer with neither is the R package.
	pip, venv string
	adapter   string
	env       []string
	search    searchHint
	// modes lists the ways of running it that can be the best on a problem without a family.
	modes func(p *problem) []mode
}

// scalarNumPy serves the peers that choose a working set with argpartition. Their scores
// are mostly ties, on which NumPy's SIMD versions take up to forty times as long.
var scalarNumPy = []string{"NPY_DISABLE_CPU_FEATURES=X86_V3 X86_V4 AVX512_ICL AVX512_SPR"}

// The likeliest winners come first, since their times cut the others' calibration short.
var peers = []*peer{
	{name: "glmnet", adapter: "glmnet.R", search: searchHint{1e-8, 1},
		modes: func(p *problem) []mode { return p.alsoWarm(modes("naive", when(p.suitsGram(), "covariance"))) }},
	{name: "skglm", pip: "skglm", venv: "common", adapter: "peer_skglm", env: scalarNumPy, search: searchHint{1e-2, 2},
		modes: func(p *problem) []mode {
			if p.Logistic {
				return modes("newton")
			}
			return append(modes("anderson"), p.onlyDense(when(p.suitsGram(), "gram"))...)
		}},
	{name: "adelie", pip: "adelie", venv: "adelie", adapter: "peer_adelie", search: searchHint{1e-8, 1},
		modes: func(p *problem) []mode { return p.alsoWarm(append(modes("naive"), p.gramModes("covariance")...)) }},
	{name: "LARS", pip: "scikit-learn", venv: "common", adapter: "peer_lars", search: exact,
		modes: func(p *problem) []mode {
			return append(p.gramModes("gram"), p.onlyDense(when(!p.Logistic, "columns"))...)
		}},
	{name: "glum", pip: "glum", venv: "glum", adapter: "peer_glum", search: searchHint{1e-2, 2},
		modes: (*problem).glumModes},
	{name: "scikit-learn", pip: "scikit-learn", venv: "common", adapter: "peer_sklearn", search: searchHint{1e-3, 2},
		modes: func(p *problem) []mode {
			if p.Logistic {
				// Along a grid, the first cannot start warm and the second crawls.
				return modes(when(p.Kind == workload.Single, "liblinear"), when(p.Kind == workload.Single, "saga"))
			}
			return append(p.gramModes("gram cyclic", "gram random"), modes("random", "cyclic")...)
		}},
	{name: "celer", pip: "celer", venv: "common", adapter: "peer_celer", env: scalarNumPy, search: searchHint{1e-4, 2},
		modes: func(p *problem) []mode { return modes(when(!p.Logistic, "prune")) }},
	{name: "LIBLINEAR", pip: "liblinear-official", venv: "common", adapter: "peer_liblinear", search: searchHint{1e-3, 2},
		modes: func(p *problem) []mode {
			return modes(when(p.Logistic && p.Intercept && p.Kind == workload.Single, "-s 6"))
		}},
}

func (p *peer) modesFor(problem *problem) []mode {
	if problem.family != nil {
		return problem.familyModes(p.name)
	}
	return p.modes(problem)
}

func (p *peer) python(dir string) string {
	return filepath.Join(dir, "venv-"+p.venv, "bin", "python")
}

// installedVersion asks the peer's interpreter, without the cost of loading the peer.
func (p *peer) installedVersion(ctx context.Context, dir string) (string, error) {
	if p.pip == "" {
		return output(ctx, "Rscript", "--default-packages=utils", "-e", `cat(format(packageVersion("glmnet")))`)
	}
	return output(ctx, p.python(dir), "-c", "import sys, importlib.metadata as m; print(m.version(sys.argv[1]))", p.pip)
}

// install returns the peer's version, after installing it if that is needed.
func (p *peer) install(ctx context.Context, dir string) (string, error) {
	if version, err := p.installedVersion(ctx, dir); err == nil {
		return version, nil
	}
	steps := [][]string{
		{"python3", "-m", "venv", filepath.Join(dir, "venv-"+p.venv)},
		{p.python(dir), "-m", "pip", "install", "--quiet", p.pip},
	}
	if _, err := os.Stat(filepath.Join(filepath.Dir(p.python(dir)), "pip")); err == nil {
		steps = steps[1:]
	}
	if p.pip == "" {
		if os.Geteuid() != 0 {
			return "", errors.New("run apt-get install r-cran-glmnet as root")
		}
		steps = [][]string{{"apt-get", "update"}, {"apt-get", "install", "--yes", "--no-install-recommends", "r-cran-glmnet"}}
	}
	progress("installing %s", p.name)
	for _, step := range steps {
		if _, err := output(ctx, step[0], step[1:]...); err != nil {
			return "", err
		}
	}
	return p.installedVersion(ctx, dir)
}

// output runs a command. Its error ends with the command's last words.
func output(ctx context.Context, name string, args ...string) (string, error) {
	var complaints strings.Builder
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w %s", filepath.Base(name), err, lastLine(complaints.String()))
	}
	return strings.TrimSpace(string(out)), nil
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
