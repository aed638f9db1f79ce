"""Every name, parameter and keyword of a released Python package is still there.

To add a release, install it and run `python test_released_api.py > released/COMMIT.txt`.
"""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import peertide
from peertide import _results

PROTOCOLS = {"__arrow_c_stream__", "__len__", "_repr_html_", "_repr_svg_"}


def parameters(name, function):
    listed = inspect.signature(function).parameters.values()
    for at, it in enumerate(listed):
        place = f"as argument {at}" if it.kind == it.POSITIONAL_OR_KEYWORD else f"({it.kind.description})"
        yield f"{name} takes {it.name} {place}"
    required = [it.name for it in listed if it.default is it.empty and "variadic" not in it.kind.description]
    yield f"{name} needs only ({', '.join(required)})"


def members(name, kind):
    public = [
        it
        for it in kind.__mro__
        if not it.__module__.startswith("peertide.") or it.__name__ in peertide.__all__
    ]
    yield from (f"{name} is a {it.__name__}" for it in public[1:-1])
    ours = [it for it in kind.__mro__ if it is kind or it.__module__.startswith("peertide.")]
    declared = {member for it in ours for member in [*vars(it), *inspect.get_annotations(it)]}
    for member in sorted(it for it in declared if not it.startswith("_") or it in PROTOCOLS):
        yield f"{name}.{member}"
        if inspect.isroutine(value := getattr(kind, member, None)):
            yield from parameters(f"{name}.{member}", value)
    if inspect.isabstract(kind):
        yield f"{name} has to implement only {', '.join(sorted(kind.__abstractmethods__))}"


def flags(command=""):
    """A function's keywords are the flags of its command."""
    words = [sys.executable, "-m", "peertide", *command.split(), "--help"]
    text = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    if listing := re.search(r"\nCommands:\n(.*?)\n\n", text, re.DOTALL):
        for name in re.findall(r"^  (?!help)([a-z]+)", listing[1], re.MULTILINE):
            yield from flags(f"{command} {name}")
    else:
        yield from (
            f"peertide{command} {it}" for it in re.findall(r"^  (?:-\w,|   ) (--[\w-]+)", text, re.MULTILINE)
        )


def api():
    # Results hand out the last three, though the package does not export their names.
    items = {name: getattr(peertide, name) for name in peertide.__all__}
    items |= {name: getattr(_results, name) for name in ["Design", "Estimate", "Score"]}
    for name, item in items.items():
        yield name
        if inspect.isclass(item):
            yield from members(name, item)
        elif callable(item):
            yield from parameters(name, item)
    yield from flags()


def test_all_of_each_release_is_still_there():
    files = Path(__file__).with_name("released").glob("*.txt")
    released = {line for file in files for line in file.read_text().splitlines()}
    assert len(released) > 500
    assert released - set(api()) == set()


if __name__ == "__main__":
    print(*api(), sep="\n")
