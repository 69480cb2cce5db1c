"""One self-contained page from the scripts and styles in `assets`, with a policy that lets only those run."""

import json
import re
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from html import escape
from pathlib import Path

ASSETS = Path(__file__).with_name("assets")
_CHARTS = ASSETS / "vendor" / "uplot"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async function|function|class|const) (\w+))", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Page:
    """`policy` is the Content-Security-Policy. The page states it itself, and a server should send it too."""

    html: str
    policy: str


def build_page(
    title: str, entry: Path, *, styles: Sequence[Path] = (), data: object = None, online: bool = False
) -> Page:
    """`entry` is the module that starts the page. Only an `online` page may call the server that it came from."""
    licence = _read(_CHARTS / "LICENSE")
    scripts = [f"/*\n{licence}*/\n{_read(_CHARTS / 'uPlot.iife.min.js')}", _joined(entry)]
    style = "\n".join(map(_read, [_CHARTS / "uPlot.min.css", ASSETS / "frame.css", ASSETS / "views.css", *styles]))
    policy = (
        f"default-src 'none'; script-src {' '.join(map(_digest, scripts))}; style-src {_digest(style)}; img-src data:; "
        + ("connect-src 'self'; " if online else "")
        + "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )
    # With no "<" in it, no name can end the element that holds the data.
    embedded = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    lines = [
        "<!doctype html>",
        '<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{style}</style></head>',
        "<body><noscript>This page needs JavaScript.</noscript>",
        f'<script type="application/json" id="data">{embedded}</script>',
        *(f"<script>{script}</script>" for script in scripts),
        "</body></html>\n",
    ]
    return Page("\n".join(lines), policy)


def _joined(entry: Path) -> str:
    """A module and all that it imports as one script, since a page opened from a file cannot load modules.

    Each keeps a scope of its own. An import is looked for beside `entry`, and then among the shared assets.
    """
    scopes: dict[str, str] = {}

    def add(name: str) -> None:
        if name in scopes:
            return
        source = _read(beside if (beside := entry.with_name(name)).exists() else ASSETS / name)
        for imported in _IMPORT.findall(source):
            add(imported)
        names = ", ".join(exported for _, exported in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub("", source))
        scopes[name] = f"const {{ {names} }} = (() => {{\n{body}return {{ {names} }};\n}})();"

    add(entry.name)
    return "\n".join(['"use strict";', "{", *scopes.values(), "}"])


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _digest(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"
