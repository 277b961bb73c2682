"""Rewrites the design file's keys and the Python reference: python docs/reference.py"""

import inspect
import re
from pathlib import Path
from typing import Any

import linktarget
from linktarget.engine.design import Design

PAGE = Path(__file__).parent / "analysts" / "design-file.md"
PYTHON_PAGE = PAGE.with_name("python-reference.md")
_MARKER = "<!-- docs/reference.py writes the rest of this page. -->\n"
_SECTIONS = {
    "Design": "Top level",
    "Item": "Each of `items`",
    "OwnEntry": "Each entry of `equipment`",
    "OwnComponent": "Each of `components`",
    "OwnMaintenance": "`maintenance`",
    "MaintenanceOutages": "`outages_per_year`, by case",
    "MaintenanceHours": "`hours`",
    "Case": "`sensitivity`",
    "Stations": "`stations`",
    "Station": "Each station",
    "Network": "`network`",
    "Terminal": "Each of `terminals`",
    "Leg": "Each of `legs`",
    "Transfer": "Each of `transfers`",
    "Operations": "`operations`",
    "Spare": "Each of `spares`",
    "CommonCause": "Each of `common_causes`",
}


def _values(field: dict[str, Any], definitions: dict[str, Any]) -> str:
    field = field.get("anyOf", [field])[0]
    if "oneOf" in field:
        return " or ".join(_values(each, definitions) for each in field["oneOf"])
    name = field.get("$ref", "").rpartition("/")[2]
    field = definitions.get(name, field)
    if name == "Dataset":
        return "a key, or a [dataset](../regulators/datasets.md)"
    if "enum" in field:
        return ", ".join(f"`{choice}`" for choice in field["enum"])
    if field["type"] in ("integer", "number"):
        kind = "whole number" if field["type"] == "integer" else "number"
        return f"{kind} up to {field['maximum']:,}" if "maximum" in field else kind
    if field["type"] == "array":
        return f"list of up to {field['maxItems']:,}" if "maxItems" in field else "list"
    if field["type"] == "boolean":
        return "`true` or `false`"
    return "text" if field["type"] == "string" else "keys, below"


def page_text() -> str:
    schema = Design.model_json_schema()
    definitions = schema["$defs"] | {"Design": schema}
    lines = [PAGE.read_text(encoding="utf-8").partition(_MARKER)[0] + _MARKER]
    for name, heading in _SECTIONS.items():
        lines += [f"### {heading}", "", "| Key | Value | Default | Meaning |", "|---|---|---|---|"]
        for key, field in definitions[name]["properties"].items():
            default = f"`{field['default']}`" if field.get("default") else ""
            default = "required" if key in definitions[name].get("required", ()) else default
            values = _values(field, definitions)
            lines.append(f"| `{key}` | {values} | {default} | {field['description']} |")
        lines.append("")
    return "\n".join(lines)


def _entry(name: str) -> list[str]:
    """A public name's docstring as Markdown. Its sections are those of NumPy's style."""
    found = getattr(linktarget, name)
    summary, *sections = re.split(r"^(\w+)\n-+\n", inspect.getdoc(found) or "", flags=re.M)
    parameters = inspect.signature(found).parameters if inspect.isfunction(found) else None
    call = "" if parameters is None else f"({', '.join(parameters)})"
    lines = [f"## {name}", "", *([f"`lt.{name}{call}`", ""] if call else []), summary.strip(), ""]
    for heading, body in zip(sections[::2], map(str.strip, sections[1::2]), strict=True):
        if heading == "Examples":
            lines += ["```pycon", body, "```", ""]
            continue
        lines += [f"**{heading}**", ""]
        for term, *meaning in (part.splitlines() for part in re.split(r"\n(?=\S)", body)):
            names, _, kind = term.partition(" : ")
            words = " ".join(map(str.strip, meaning))
            lines.append(f"- `{names}`" + f" ({kind})" * bool(kind) + f": {words}" * bool(words))
        lines.append("")
    return lines


def python_page_text() -> str:
    names = sorted(set(linktarget.__all__) - {"__version__"}, key=lambda n: (n[0].isupper(), n))
    start = ["# Python reference", "", "[Python](python.md) is the guide.", "", _MARKER]
    return "\n".join(start + [line for name in names for line in _entry(name)])


if __name__ == "__main__":
    PYTHON_PAGE.write_text(python_page_text(), encoding="utf-8")
    PAGE.write_text(page_text(), encoding="utf-8")
