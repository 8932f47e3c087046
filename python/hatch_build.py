"""Compiles the Go library into the wheel, and packs its sources into the sdist."""

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "./cmd/liblariat"
LIBRARY = "liblariat.so"
# manylinux2014, the oldest tag that every architecture has.
OLDEST_GLIBC = 17


def platform_tag(library: Path) -> str:
    """On Linux with glibc, name the newest version whose symbols the library uses."""
    platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    minors = [int(minor) for minor in re.findall(rb"GLIBC_2\.(\d+)", library.read_bytes())]
    if not (platform.startswith("linux_") and minors):
        return platform
    return platform.replace("linux", f"manylinux_2_{max(*minors, OLDEST_GLIBC)}", 1)


class GoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self.module = root / "go" if (root / "go").is_dir() else root.parent
        self.scratch = tempfile.TemporaryDirectory()
        included = build_data["force_include"]
        if self.target_name == "sdist":
            for path in self.sources():
                included[str(path)] = f"go/{path.relative_to(self.module)}"
            return

        library = Path(self.scratch.name, LIBRARY)
        flags = ["-buildmode=c-shared", "-buildvcs=false", "-trimpath", "-ldflags=-s -w"]
        self.go("build", *flags, "-o", str(library), PACKAGE)
        if version == "editable":
            # A running process may have the old file mapped, so it must not be overwritten.
            (root / "src/lariat" / LIBRARY).unlink(missing_ok=True)
            shutil.copy(library, root / "src/lariat")
        else:
            included[str(library)] = f"lariat/{LIBRARY}"
        # ctypes ties the wheel to a platform, but not to a version of Python.
        build_data.update(pure_python=False, tag=f"py3-none-{platform_tag(library)}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()

    def sources(self) -> list[Path]:
        template = "{{if and .Module .Module.Main}}{{.Dir}}{{end}}"
        folders = self.go("list", "-deps", "-f", template, PACKAGE).splitlines()
        return [self.module / "go.mod", self.module / "go.sum"] + [
            path
            for folder in folders
            for path in Path(folder).iterdir()
            if path.suffix in {".go", ".s", ".c", ".h"} and not path.name.endswith("_test.go")
        ]

    def go(self, *arguments: str) -> str:
        if not (self.module / PACKAGE).is_dir():
            raise RuntimeError("build lariat-lasso inside a whole checkout of Lariat")
        if shutil.which("go") is None:
            raise RuntimeError("building lariat-lasso needs Go 1.26 and a C compiler on the PATH")
        environment = os.environ | {"CGO_ENABLED": "1"}
        return subprocess.check_output(
            ["go", *arguments], cwd=self.module, env=environment, text=True
        )
