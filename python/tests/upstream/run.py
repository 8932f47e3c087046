"""Runs scikit-learn's installed tests of its linear models, with Lariat's names in their place.

Arguments go to pytest. The run fails if a test fails that is not in differences.toml, or if too
few of those that call Lariat pass.
"""

import functools
import os
import sys
import tomllib
from collections import Counter
from collections.abc import Callable
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import pytest
import sklearn
from sklearn import linear_model as theirs

from lariat import linear_model as ours

MODULES = "coordinate_descent", "sparse_coordinate_descent", "logistic", "common"
CAUSES = "internals", "wording", "tol_and_n_iter"
LEAST_SHARE = 0.8


class Tally:
    """A test counts if it fits with Lariat, or if it fails: the swap may be why."""

    def __init__(self) -> None:
        self.called = False
        self.passed: list[str] = []
        self.failed: list[str] = []

    def swap_names(self) -> None:
        for name in set(ours.__all__) & set(theirs.__all__):
            member = getattr(ours, name)
            if isinstance(member, type):
                member.fit = self.watched(member.fit)
            else:
                member = self.watched(member)
            setattr(theirs, name, member)

    def watched(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            self.called = True
            return function(*arguments, **keywords)

        return call

    def pytest_runtest_logstart(self) -> None:
        self.called = False

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        name = report.nodeid.rpartition("::")[2]
        expected_to_fail = report.skipped and hasattr(report, "wasxfail")
        if report.failed or (self.called and expected_to_fail):
            self.failed.append(name)
        elif self.called and report.passed and report.when == "call":
            self.passed.append(name)


def read_differences() -> dict[str, str]:
    """Return the cause of each pattern of names, in which only * is special."""
    tables = tomllib.loads(Path(__file__).with_name("differences.toml").read_text())
    if unknown := tables.keys() - set(CAUSES):
        sys.exit(f"differences.toml: {sorted(unknown)} are not among the causes {CAUSES}")
    return {pattern: cause for cause, table in tables.items() for pattern in table}


def matches(name: str, pattern: str) -> bool:
    return any(fnmatchcase(form, pattern.replace("[", "[[]")) for form in (name, function_of(name)))


def function_of(name: str) -> str:
    return name.partition("[")[0]


def judge(tally: Tally) -> bool:
    differences = read_differences()
    causes = {
        name: next((c for pattern, c in differences.items() if matches(name, pattern)), "unlisted")
        for name in tally.failed
    }
    for pattern in differences:
        if not any(matches(name, pattern) for name in tally.failed):
            print(f"listed, but did not fail: {pattern}")
    for name in (name for name, cause in causes.items() if cause == "unlisted"):
        print(f"FAILED, and not listed: {name}")

    passed, total = len(tally.passed), len(tally.passed) + len(tally.failed)
    functions = set(map(function_of, tally.passed + tally.failed))
    whole = functions - set(map(function_of, tally.failed))
    share = passed / max(total, 1)
    print(f"scikit-learn {sklearn.__version__}: {passed} of {total} tests that call Lariat pass")
    print(
        f"That is {share:.1%}; of their {len(functions)} functions, {len(whole)} pass in every case"
    )
    print("The rest:", dict(Counter(causes[name] for name in tally.failed)))
    return share >= LEAST_SHARE and "unlisted" not in causes.values()


def main() -> int:
    tally = Tally()
    tally.swap_names()
    root = Path(sklearn.__file__).parent
    files = [str(root / "linear_model" / "tests" / f"test_{name}.py") for name in MODULES]
    settings = [
        "-c",
        os.devnull,
        f"--rootdir={root}",
        f"--confcutdir={root}",
        "-p",
        "no:cacheprovider",
    ]
    quiet = ["-q", "--tb=no", "-rN", "--disable-warnings"]
    status = pytest.main([*settings, *quiet, *sys.argv[1:], *files], plugins=[tally])
    finished = status in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
    return 0 if judge(tally) and finished else 1


if __name__ == "__main__":
    sys.exit(main())
