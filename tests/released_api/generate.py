"""Writes Rust that uses every documented item of a release, with its exact types and traits.

In a checkout of the release:

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json" cargo doc \\
        --workspace --features sql --no-deps --lib

Then, here: `python3 tests/released_api/generate.py RELEASE/target/doc > tests/released_api/COMMIT.rs`, and
list the file in main.rs. It reads format 57 of rustdoc's JSON. python/tests/test_released_api.py does the same
for the Python package.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Node = Any
PRELUDE = (
    "Option Result Vec String Box Fn FnMut FnOnce Iterator IntoIterator Into From AsRef Clone Copy Default"
)
PRELUDE += " Send Sync Unpin PartialEq Eq PartialOrd Ord Future"
UNSTABLE_TRAITS = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone"}


def kind_of(node: Node) -> tuple[str, Node]:
    return next(iter(node.items())) if isinstance(node, dict) else (node, None)


class Crate:
    def __init__(self, file: Path, public_paths: dict[str, str]) -> None:
        """All crates share `public_paths`, which leads from where an item is defined to where it is exported."""
        self.json = json.loads(file.read_text())
        self.items = dict(self.exported(self.json["root"], file.stem.removeprefix("peertide_")))
        self.own_type = ""
        self.keeps_lifetimes = False
        self.public_paths = public_paths
        public_paths.update({self.defined_at(number): path for number, path in self.items.items()})

    def defined_at(self, number: int) -> str:
        return "::".join(self.json["paths"][str(number)]["path"])

    def item(self, number: int) -> Node:
        return self.json["index"].get(str(number))

    def exported(self, module: int, prefix: str) -> Iterator[tuple[int, str]]:
        for item in map(self.item, self.item(module)["inner"]["module"]["items"]):
            use = item["inner"].get("use")
            number, path = (
                (use["id"], f"{prefix}::{use['name']}") if use else (item["id"], f"{prefix}::{item['name']}")
            )
            if self.item(number) and "module" in self.item(number)["inner"]:
                yield from self.exported(number, path)
            elif self.item(number):
                yield number, path

    def path(self, node: Node) -> str:
        crate, *modules, name = self.json["paths"][str(node["id"])]["path"]
        if name == "Deserialize":
            return "serde::de::DeserializeOwned"
        if crate.startswith("peertide_"):
            path = self.public_paths[self.defined_at(node["id"])]
        elif name in PRELUDE.split() and modules[0] != "io":
            path = name
        else:
            path = f"{'serde' if crate.startswith('serde') else 'std'}::{modules[0]}::{name}"
        return path + (self.rust(node["args"]) if node["args"] else "")

    def joined(self, nodes: list[Node], separator: str = ", ") -> str:
        return separator.join(map(self.rust, nodes))

    def rust(self, node: Node) -> str:
        """A type, a bound or generic arguments. The one generic type, `Spread<T>`, is taken of rates."""
        match kind_of(node):
            case "primitive", name:
                return str(name)
            case "generic", name:
                return self.own_type if name == "Self" else "trace::Rate"
            case "resolved_path", path:
                return self.path(path)
            case "borrowed_ref", ref:
                lifetime = self.rust({"lifetime": ref["lifetime"]}) + " " if ref["lifetime"] else ""
                return f"&{lifetime}{'mut ' * ref['is_mutable']}{self.rust(ref['type'])}"
            case "lifetime" | "outlives", name:
                return str(name) if name == "'static" or self.keeps_lifetimes else "'a"
            case "tuple", parts:
                return f"({self.joined(parts)})"
            case "slice", element:
                return f"[{self.rust(element)}]"
            case "array", array:
                return f"[{self.rust(array['type'])}; {array['len']}]"
            case "impl_trait", bounds:
                return "impl " + self.joined([bound for bound in bounds if "use" not in bound], " + ")
            case "dyn_trait", bounds:
                parts = [self.path(bound["trait"]) for bound in bounds["traits"]]
                parts += [self.rust({"lifetime": bounds["lifetime"]})] if bounds["lifetime"] else []
                return f"(dyn {' + '.join(parts)})"
            case "trait_bound", bound:
                return self.path(bound["trait"])
            case "type", inner:
                return self.rust(inner)
            case "parenthesized", call:
                return f"({self.joined(call['inputs'])})" + (
                    f" -> {self.rust(call['output'])}" if call["output"] else ""
                )
            case "angle_bracketed", generics:
                bound = [
                    f"{it['name']} = {self.rust(it['binding']['equality'])}" for it in generics["constraints"]
                ]
                return f"<{', '.join([*map(self.rust, generics['args']), *bound])}>"
        raise ValueError(node)

    def call(self, path: str, function: Node) -> str:
        types, output, header = (
            [it for _, it in function["sig"]["inputs"]],
            function["sig"]["output"],
            function["header"],
        )
        parameters = ", ".join(f"p{at}: {self.rust(it)}" for at, it in enumerate(types))
        call = f"{path}({', '.join(f'p{at}' for at in range(len(types)))}){'.await' * header['is_async']}"
        result = self.rust(output) if output else "()"
        if "impl " in result:
            # It becomes a parameter's type, in which no lifetime may be left out.
            result = re.sub("&(?!')", "&'a ", result)
        if "'a" in result and "'a" not in parameters:
            parameters = parameters.replace("&", "&'a ", 1)
        body = (
            f"fn is<'a>(_: {result}) {{}} is({call})" if "impl " in result else f"let _: {result} = {call};"
        )
        qualifier = "async " * header["is_async"] + "const " * header["is_const"]
        return f"{qualifier}fn {path.split('::')[-1]}<'a>({parameters}) {{ {body} }}"

    def fields(self, owner: Node, shape: Node) -> tuple[str, str]:
        """A pattern for a struct's or a variant's fields, and statements that fix their types."""
        kind, inner = kind_of(shape)
        numbers = [] if inner is None else inner if kind == "tuple" else inner["fields"]
        shown = [self.item(number) for number in numbers if number is not None]
        is_open = (
            "non_exhaustive" in str(owner["attrs"])
            or None in numbers
            or "'has_stripped_fields': True" in str(inner)
        )
        names = [f"{field['name']}: f{at}" for at, field in enumerate(shown)]
        types = [
            f"let _: {self.rust(field['inner']['struct_field'])} = f{at};" for at, field in enumerate(shown)
        ]
        return f"{{ {', '.join(names + ['..'] * is_open)} }}", " ".join(types)

    def uses_of_type(self, path: str, item: Node, inner: Node) -> Iterator[str]:
        parameters = [
            {"lifetime": "'a"} if "lifetime" in it["kind"] else {"generic": "T"}
            for it in inner["generics"]["params"]
        ]
        self.own_type = path + (f"<{self.joined(parameters)}>" if parameters else "")
        if "variants" in inner:
            variants = [
                (it["name"], *self.fields(it, it["inner"]["variant"]["kind"]))
                for it in map(self.item, inner["variants"])
            ]
            arms = [f"{path}::{name} {pattern} => {{ {types} }}" for name, pattern, types in variants]
            arms += ["_ => {}"] * ("non_exhaustive" in str(item["attrs"]))
            yield f"fn variants<'a>(it: {self.own_type}) {{ match it {{ {' '.join(arms)} }} }}"
        elif (fields := self.fields(item, inner["kind"]))[1]:
            yield f"fn fields<'a>({path} {fields[0]}: {self.own_type}) {{ {fields[1]} }}"
        traits = set()
        for block in (self.item(number)["inner"]["impl"] for number in inner["impls"]):
            is_own = block["for"].get("resolved_path", {}).get("id") == item["id"]
            if block["blanket_impl"] or block["is_negative"] or not is_own:
                continue
            if block["trait"] is None:
                members = [(it["name"], *kind_of(it["inner"])) for it in map(self.item, block["items"])]
                yield from (
                    self.use_of_value(f"{path}::{name}", kind, value) for name, kind, value in members
                )
            elif block["trait"]["path"].split("::")[-1] not in UNSTABLE_TRAITS:
                traits.add(self.path(block["trait"]))
        yield f"fn traits<'a>(it: {self.own_type}) -> impl {' + '.join(sorted(traits))} {{ it }}"

    def method(self, item: Node) -> str:
        """A trait's method as an implementation has to declare it."""
        function, self.keeps_lifetimes = item["inner"]["function"], True
        lifetimes = ", ".join(it["name"] for it in function["generics"]["params"])
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        parameters = ", ".join(f"{name if name == 'self' else '_'}: {self.rust(it)}" for name, it in inputs)
        result = self.rust(output) if output else "()"
        self.keeps_lifetimes = False
        return f"fn {item['name']}<{lifetimes}>({parameters}) -> {result} {{ unimplemented!() }}"

    def uses_of_trait(self, path: str, inner: Node) -> Iterator[str]:
        """One implementation has only the required methods, and one has all. Each has no more traits than it must."""
        methods, bounds = (
            [self.item(number) for number in inner["items"]],
            self.joined(inner["bounds"], " + "),
        )
        field = "()" if "Send" in bounds else "std::sync::MutexGuard<'static, ()>" if bounds else "*const ()"
        required = [it for it in methods if not it["inner"]["function"]["has_body"]]
        self.own_type = "Self"
        for name, members in [("Least", required), ("Most", methods)]:
            yield f"struct {name}({field}); impl {path} for {name} {{ {' '.join(map(self.method, members))} }}"
        yield f"fn traits(it: impl {path}) -> impl {bounds or 'Sized'} {{ it }}"
        if inner["is_dyn_compatible"]:
            yield f"fn as_object(_: &dyn {path}) {{}}"

    def use_of_value(self, path: str, kind: str, inner: Node) -> str:
        return (
            self.call(path, inner) if kind == "function" else f"const _: {self.rust(inner['type'])} = {path};"
        )

    def lines(self) -> Iterator[str]:
        for number, path in sorted(self.items.items(), key=lambda pair: pair[1]):
            kind, inner = kind_of(self.item(number)["inner"])
            if kind in ("struct", "enum"):
                uses = list(self.uses_of_type(path, self.item(number), inner))
            elif kind == "trait":
                uses = list(self.uses_of_trait(path, inner))
            elif kind == "type_alias":
                uses = [f"fn is(it: {path}) -> {self.rust(inner['type'])} {{ it }}"]
            else:
                uses = [self.use_of_value(path, kind, inner)]
            yield from ["const _: () = {", *(f"    {use}" for use in uses), "};"]


def main() -> None:
    public_paths: dict[str, str] = {}
    crates = [Crate(file, public_paths) for file in sorted(Path(sys.argv[1]).glob("peertide_*.json"))]
    crates = [crate for crate in crates if crate.items]
    print("// Written by generate.py. Never edit it: if it no longer compiles, the released API is broken.")
    for crate in crates:
        name = next(iter(crate.items.values())).split("::")[0]
        lines = [f"use peertide_{name} as {name};", *crate.lines()]
        if name == "query":
            lines = ['#[cfg(feature = "sql")]', "const _: () = {", *lines, "};"]
        print("", *lines, sep="\n")


if __name__ == "__main__":
    main()
