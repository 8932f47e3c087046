"""Prints each dependency in a pyproject.toml, with its extras, pinned to its lower bound."""

import sys
import tomllib
from itertools import chain
from pathlib import Path

project = tomllib.loads(Path(sys.argv[1]).read_text())["project"]
for requirement in chain(project["dependencies"], *project["optional-dependencies"].values()):
    name, bound = requirement.split(">=")
    print(f"{name}=={bound}")
