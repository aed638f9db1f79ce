"""Checks that imports run one way: no circle among a crate's files, and layers in their order.

An import is a `use` or a path in the code. It leads to the file that defines the item, through any re-export.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# From the bottom up, as in docs/architecture.md. A module may use those before it.
LAYERS = {
    "trace/src": "model parse storage context builder source probe_log formats read write",
    "replay/src": "types config churn training state metrics exposure sampling policy repair engine settings "
    "experiment",
}
NOT_CODE = re.compile(
    r"""//.*|r#"[\s\S]*?"#|'(?:\\.|[^\\'])'|"(?:\\[\s\S]|[^"\\])*"|#\[cfg\(test\)\]\nmod tests \{[\s\S]*"""
)
USE = re.compile(r"(pub(?:\([^)]*\))? )?\buse ([\w:{},*\s]+);")

Module = tuple[str, ...]


def paths_in(tree: str) -> Iterator[tuple[list[str], str]]:
    """Each path of a `use` tree, with the name that it gets."""
    prefixes: list[list[str]] = [[]]
    for text, mark in re.findall(r"([^{},]*)([{},]|$)", tree):
        path, _, alias = text.strip().partition(" as ")
        parts = prefixes[-1] + [part for part in path.split("::") if part not in ("", "self")]
        if mark == "{":
            prefixes.append(parts)
        elif path:
            yield parts, alias or parts[-1]
        if mark == "}":
            prefixes.pop()


class Crate:
    def __init__(self, folder: Path) -> None:
        self.code: dict[Module, str] = {}
        for file in folder.rglob("*.rs"):
            parts = file.relative_to(folder).with_suffix("").parts
            module = parts[:-1] if parts[-1] == "mod" or parts in (("lib",), ("main",)) else parts
            self.code[module] = NOT_CODE.sub("", file.read_text())
        self.imported = {
            module: {name: path for _, tree in USE.findall(code) for path, name in paths_in(tree)}
            for module, code in self.code.items()
        }

    def home(self, module: Module, path: list[str]) -> Module | None:
        """The file in which a path ends, or None outside the crate."""
        if not path:
            return module
        first, *rest = path
        if first in ("crate", "super"):
            return self.home(() if first == "crate" else module[:-1], rest)
        if (*module, first) in self.code:
            return self.home((*module, first), rest)
        imported = self.imported[module].get(first)
        if imported and imported[0] != first:
            return self.home(module, imported + rest)
        defined = re.search(
            rf"\b(struct|enum|trait|type|fn|const|static) {re.escape(first)}\b", self.code[module]
        )
        return module if defined or first == "*" else None

    def imports(self, module: Module) -> set[Module]:
        code = self.code[module]
        body = USE.sub("", code)
        paths = [path.split("::") for path in re.findall(r"(?<![\w:$])\w+(?:::\w+)+", body)]
        for visibility, tree in USE.findall(code):
            # A name that is only passed on is no import of this file.
            paths += [
                path for path, name in paths_in(tree) if not visibility or re.search(rf"\b{name}\b", body)
            ]
        homes = (self.home(module, path) for path in paths)
        return {home for home in homes if home is not None and home != module}


def problems(folder: str) -> Iterator[str]:
    crate = Crate(ROOT / folder)
    graph = {module: crate.imports(module) for module in crate.code if not {"tests", "testing"} & set(module)}
    layers = LAYERS.get(folder, "").split()
    for module, used in graph.items():
        if layers and module and module[0] not in layers:
            yield f"{'::'.join(module)} is in no layer"
        elif layers and module:
            above = (
                other for other in used if not other or other[0] not in layers[: layers.index(module[0]) + 1]
            )
            yield from (
                f"{'::'.join(module)} uses {'::'.join(other) or 'the root'}, above it" for other in above
            )
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        yield "a circle: " + " uses ".join(
            "::".join(module) or "the root" for module in reversed(error.args[1])
        )


def main() -> None:
    folders = [str(path.relative_to(ROOT)) for path in [ROOT / "src", *sorted(ROOT.glob("*/src"))]]
    found = [f"{folder}: {problem}" for folder in folders for problem in problems(folder)]
    sys.exit("\n".join(found) or 0)


if __name__ == "__main__":
    main()
