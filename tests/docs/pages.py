"""Reads the manual: its code blocks, inline code, links and headings."""

import re
from functools import cache
from typing import NamedTuple

from markdown_it import MarkdownIt

from tests.support.cases import ROOT


def _found(*patterns):
    return [str(p.relative_to(ROOT)) for pattern in patterns for p in sorted(ROOT.glob(pattern))]


MANUAL = _found("README.md", "docs/*.md", "examples/README.md", "clients/python/README.md")
EVERY_PAGE = sorted({*MANUAL, *_found("clients/*/README.md")})
TUTORIAL = "docs/tutorial.md"
SHELL = ("sh", "console")


class Block(NamedTuple):
    place: str
    language: str
    text: str
    marks: dict[str, str]
    """From the comment above it; docs/extending.md lists them."""

    @property
    def code(self):
        """Without the output that a console block shows."""
        if self.language != "console":
            return self.text
        return "\n".join(re.findall(r"^\$ ((?:.*\\\n)*.*)", self.text, re.MULTILINE))


@cache
def _tokens(page):
    return MarkdownIt().enable("table").parse((ROOT / page).read_text(encoding="utf-8"))


def _inline(page):
    return [child for token in _tokens(page) for child in token.children or ()]


def blocks(page):
    """An indented block counts as shell, and a table counts if it is marked as an edit."""
    marks = {}
    for token in _tokens(page):
        if token.type in ("fence", "code_block"):
            language = token.info if token.type == "fence" else "sh"
            yield Block(f"{page}:{token.map[0] + 1}", language, token.content, marks)
        elif token.type == "table_open" and "edit" in marks:
            lines = (ROOT / page).read_text(encoding="utf-8").splitlines()[slice(*token.map)]
            yield Block(f"{page}:{token.map[0] + 1}", "table", "\n".join(lines), marks)
        comment = token.content if token.type == "html_block" else ""
        marks = dict(re.findall(r"<!-- (.+?): (.+?) -->", comment))


def spans(page):
    return [token.content for token in _inline(page) if token.type == "code_inline"]


def links(page):
    """The relative ones, images included."""
    targets = [token.attrs.get("href") or token.attrs.get("src") for token in _inline(page)]
    return [target for target in targets if target and "://" not in target]


def anchors(page):
    tokens = _tokens(page)
    titles = [tokens[i + 1].content for i, t in enumerate(tokens) if t.type == "heading_open"]
    return [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]
