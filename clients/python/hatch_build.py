"""Adds the service's own stubs to the light client, so that the repository has one copy of them.

`cellwright` gets no `__init__.py` here. As a namespace package it yields to the full package,
wherever on the path that is.
"""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

IN_REPOSITORY = "../../service/cellwright/v1"
IN_SDIST = "stubs"
IN_WHEEL = "cellwright_light/cellwright/v1"


class StubsHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        source = IN_SDIST if Path(self.root, IN_SDIST).is_dir() else IN_REPOSITORY
        files = {source: IN_SDIST if self.target_name == "sdist" else IN_WHEEL}
        if version == "editable":
            files["cellwright_light.pth"] = "cellwright_light.pth"
        build_data["force_include"].update(files)
