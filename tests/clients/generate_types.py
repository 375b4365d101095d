#!/usr/bin/env python3
"""Write the clients' types from the protocol's schemas. With --check, only compare."""

import json
import keyword
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

PROTOCOL = Path(__file__).resolve().parents[2] / "protocol"
NOTICE = "The protocol's types. Written from its schemas by tests/clients/generate_types.py."

Schema = dict[str, Any]


@dataclass(frozen=True)
class Field:
    schema: Schema
    required: bool


@dataclass(frozen=True)
class Language:
    scalars: dict[str, str]
    anything: str
    list_of: str
    map_of: str
    literals: Callable[[list[str]], str]


PYTHON = Language(
    {"string": "str", "integer": "int", "number": "float", "boolean": "bool", "null": "None"},
    "Any",
    "list[{}]",
    "dict[str, {}]",
    lambda values: f"Literal[{', '.join(values)}]",
)
TYPESCRIPT = Language(
    {"string": "string", "integer": "number", "number": "number", "boolean": "boolean"}
    | {"null": "null"},
    "any",
    "Array<{}>",
    "Record<string, {}>",
    " | ".join,
)


class Protocol:
    """The named types of both schemas."""

    def __init__(self) -> None:
        sides = {
            (side.title(), tag): json.loads((PROTOCOL / f"{side}.schema.json").read_text())
            for side, tag in (("request", "op"), ("event", "event"))
        }
        self.definitions: dict[str, Schema] = {}
        for schema in sides.values():
            self.definitions |= schema["$defs"]
        self.records: dict[str, tuple[str, dict[str, Field]]] = {}
        self.aliases: dict[str, Schema] = {}
        for (side, tag), schema in sides.items():
            self.add_union(side, tag, schema)
        self.add_references({"$ref": "Snapshot"})
        choices = self.records["OpenRequest"][1].items()
        self.records["Choices"] = (
            "The settings that a client may choose.",
            {name: field for name, field in choices if name not in ("op", "input", "id", "stream")},
        )

    def add_union(self, side: str, tag: str, schema: Schema) -> None:
        members = []
        for variant in schema["oneOf"]:
            name = variant["properties"][tag]["const"].title().replace("_", "") + side
            fields = self.fields(variant) | self.fields({"properties": schema["properties"]})
            self.add_record(name, variant, fields)
            members.append({"$ref": name})
        self.aliases[side] = {"anyOf": members}

    def add_record(self, name: str, schema: Schema, fields: dict[str, Field]) -> None:
        about = self.resolve(schema).get("description") or schema.get("description", "")
        self.records[name] = (" ".join(about.split()), fields)
        for field in fields.values():
            self.add_references(field.schema)

    def add_references(self, schema: object) -> None:
        if isinstance(schema, list):
            for part in schema:
                self.add_references(part)
        # An object without a name of its own is spelt as a plain map.
        elif isinstance(schema, dict) and "properties" not in schema:
            name = reference(schema)
            if name and name not in self.records | self.aliases:
                definition = self.definitions[name]
                if "properties" in definition:
                    self.add_record(name, definition, self.fields(definition))
                else:
                    self.aliases[name] = definition
                    self.add_references(definition)
            self.add_references(list(schema.values()))

    def resolve(self, schema: Schema) -> Schema:
        return self.definitions.get(reference(schema), {})

    def fields(self, schema: Schema) -> dict[str, Field]:
        """Clients apply deltas, so an object always has the first of its alternative parts."""
        fields = self.fields(self.resolve(schema)) if reference(schema) else {}
        for name, part in schema.get("properties", {}).items():
            required = name in schema.get("required", [])
            fields[name] = Field(part if isinstance(part, dict) else {}, required)
        for rank, alternative in enumerate(schema.get("anyOf", [])):
            for name, field in self.fields(alternative).items():
                fields.setdefault(name, replace(field, required=field.required and rank == 0))
        return fields


def reference(schema: Schema) -> str:
    return str(schema.get("$ref", "")).rpartition("/")[2]


def spell(schema: object, language: Language, nullable: bool = True) -> str:
    """A type expression. An optional field is left out, never null, so it is not `nullable`."""
    literals: list[str] = []
    others: list[str] = []

    def visit(part: object) -> None:
        if not isinstance(part, dict):
            others.append(language.anything)
        elif reference(part):
            others.append(reference(part))
        elif "const" in part or "enum" in part:
            literals.extend(map(json.dumps, part.get("enum") or [part["const"]]))
        elif alternatives := part.get("anyOf") or part.get("oneOf"):
            for alternative in alternatives:
                visit(alternative)
        elif isinstance(part.get("type"), list):
            for kind in part["type"]:
                visit(part | {"type": kind})
        elif part.get("type") == "array":
            others.append(language.list_of.format(spell(part.get("items"), language)))
        elif part.get("type") == "object":
            others.append(language.map_of.format(spell(part.get("additionalProperties"), language)))
        elif part.get("type") != "null" or nullable:
            others.append(language.scalars.get(part.get("type", ""), language.anything))

    visit(schema)
    return " | ".join(dict.fromkeys([language.literals(literals)] * bool(literals) + others))


def python(protocol: Protocol) -> str:
    def annotation(field: Field) -> str:
        spelt = spell(field.schema, PYTHON, field.required)
        return spelt if field.required else f"NotRequired[{spelt}]"

    lines = [f'"""{NOTICE}"""', "", "# fmt: off", "# ruff: noqa"]
    lines += ["from __future__ import annotations", ""]
    lines += ["from typing import Any, Literal, NotRequired, TypeAlias, TypedDict"]
    for name, (about, fields) in sorted(protocol.records.items()):
        if any(map(keyword.iskeyword, fields)):
            lines += ["", f'{name} = TypedDict("{name}", {{']
            lines += [f'    "{key}": {annotation(field)!r},' for key, field in fields.items()]
            lines.append("})")
        else:
            lines += ["", f"class {name}(TypedDict):", *[f'    """{about}"""'] * bool(about)]
            lines += [f"    {key}: {annotation(field)}" for key, field in fields.items()]
    lines.append("")
    for name, schema in sorted(protocol.aliases.items()):
        lines.append(f"{name}: TypeAlias = {spell(schema, PYTHON)}")
    return "\n".join(lines) + "\n"


def typescript(protocol: Protocol) -> str:
    lines = [f"// {NOTICE}", ""]
    for name, schema in sorted(protocol.aliases.items()):
        lines.append(f"export type {name} = {spell(schema, TYPESCRIPT)};")
    for name, (about, fields) in sorted(protocol.records.items()):
        lines += ["", *[f"/** {about} */"] * bool(about), f"export interface {name} {{"]
        for key, field in fields.items():
            spelt = spell(field.schema, TYPESCRIPT, field.required)
            lines.append(f"  {key}{'' if field.required else '?'}: {spelt};")
        lines.append("}")
    return "\n".join(lines) + "\n"


def main() -> None:
    protocol = Protocol()
    for path, text in (
        (PROTOCOL / "python/conjoin/protocol.py", python(protocol)),
        (PROTOCOL / "javascript/src/protocol.d.ts", typescript(protocol)),
    ):
        if sys.argv[1:] != ["--check"]:
            path.write_text(text)
        elif path.read_text() != text:
            sys.exit(f"{path} does not match the schemas: run {sys.argv[0]}")


if __name__ == "__main__":
    main()
