"""Print each requirement in pyproject.toml that has a least version, pinned to that version."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["dev"]:
    if least := re.match(r"([\w.-]+).*>=\s*([\w.]+)", requirement):
        print(f"{least[1]}=={least[2]}")
    elif requirement in project["dependencies"]:
        raise SystemExit(f"pyproject.toml gives no least version for {requirement}")
