#!/usr/bin/env python3
"""Says what a library's interface has lost, from two folders that one rustdoc wrote.

usage: interface.py OLD NEW
"""

import html
import re
import sys
from pathlib import Path

DECLARATION = re.compile(r'<pre class="rust item-decl">(.*?)</pre>', re.DOTALL)
MEMBER = re.compile(
    r'id="((?:method|variant|structfield|associatedconstant|impl)[.-][^"]*)"'
    r'.*?(?:class="code-header">(.*?)</h\d>|<code>(.*?)</code>)',
    re.DOTALL,
)
REDIRECT = re.compile(r'http-equiv="refresh" content="0;URL=([^"]*)"')
# These follow from other crates' blanket implementations, or are unstable.
IGNORED = ("Freeze", "StructuralPartialEq", "UnsafeUnpin", "impl !")


def plain(markup: str) -> str:
    """A signature without its layout, or the names of its parameters."""
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())
    text = re.sub(r",? \)", ")", text.replace("( ", "("))
    return re.sub(r"(?<=[( ])\w+: ", "", text).replace("const fn ", "fn ")


def promises(page: str) -> set[str]:
    """What a program may rely on in the item that a page describes."""
    page = page.split('id="blanket-implementations"')[0]
    members = {name: plain(header or code) for name, header, code in MEMBER.findall(page)}
    found = {text for text in members.values() if not any(word in text for word in IGNORED)}
    for declaration in map(plain, DECLARATION.findall(page)):
        if not re.search(r"pub (struct|enum) ", declaration):
            found.add(declaration)
        elif (
            not declaration.startswith("#[non_exhaustive]") and "private fields" not in declaration
        ):
            # A program may build it or match it in full, so it can gain no field or variant.
            parts = sorted(name for name in members if name.startswith(("variant", "structfield")))
            found.add(f"nothing but {parts}")
    return found


def interface(folder: Path) -> set[str]:
    pages = {path.relative_to(folder): path.read_text() for path in folder.rglob("*.*.html")}
    return {
        f"{path.with_suffix('')}: {promise}"
        for path, page in pages.items()
        if not REDIRECT.search(page)
        for promise in promises(page) | {"itself"}
    }


def main() -> None:
    old, new = (interface(Path(folder)) for folder in sys.argv[1:])
    if not any("fn push(&mut self, &str)" in promise for promise in old):
        sys.exit("rustdoc's pages have changed, and this script no longer reads them")
    if lost := sorted(old - new):
        sys.exit("the library no longer has:\n" + "\n".join(lost))
    print(f"the library keeps all {len(old)} items and signatures of the release")


if __name__ == "__main__":
    main()
