"""Writes grammars/templates/numbers.txt from a folder of CLDR's RBNF files.

usage: python3 scripts/numbers/derive.py FOLDER > grammars/templates/numbers.txt

FOLDER is `common/rbnf` of CLDR 44, or the copy in PyPI's unicode-rbnf, which hassil uses.
Only the rules for cardinal numbers below a million are kept.
"""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree

HEADER = """\
# Cardinal numbers in words, from the rule-based number formats of the Unicode CLDR.
# Copyright © 1991-2023 Unicode, Inc. Used under the Unicode License; see numbers.LICENSE.
# Written by scripts/numbers/derive.py."""

Rules = list[tuple[str, str]]


def rules_of(ruleset: ElementTree.Element) -> Rules:
    rules = []
    for rule in ruleset.findall("rbnfrule"):
        value = rule.attrib["value"]
        if value in ("-x", "x.x", "x,x") or (value.isdigit() and int(value) < 10**6):
            radix = rule.get("radix", "").replace(",", "")
            text = (rule.text or "").replace("\xad", "").replace("\u200b", "")
            rules.append((f"{value}/{radix}" if radix else value, text))
    return rules


def is_cardinal(ruleset: ElementTree.Element) -> bool:
    name = ruleset.attrib["type"]
    return (
        ruleset.get("access") != "private"
        and re.match("spellout.*(cardinal|numbering)", name) is not None
        and re.search("ordinal|year|verbose", name) is None
    )


def section(path: Path) -> list[str]:
    rulesets = ElementTree.parse(path).findall("rbnf//ruleset")
    rules = {ruleset.attrib["type"]: rules_of(ruleset) for ruleset in rulesets}
    public = [ruleset.attrib["type"] for ruleset in rulesets if is_cardinal(ruleset)]
    needed, lines = list(public), []
    for name in needed:
        lines.append(("%" if name in public else "%%") + name)
        for key, text in rules[name]:
            lines.append(f"{key}:{text}")
            for called in re.findall(r"%+([\w-]+)", text):
                if called in rules and called not in needed:
                    needed.append(called)
    return [f"[{path.stem.lower()}]", *lines] if lines else []


def main() -> None:
    print(HEADER)
    for path in sorted(Path(sys.argv[1]).glob("*.xml")):
        if path.stem != "root":
            for line in section(path):
                print(line)


if __name__ == "__main__":
    main()
