"""A result as one self-contained HTML page.

Each module works out one section from the evaluator's figures, and a template of the same name
words it. Every list is ranked and capped, so a page stays readable at any size.
"""

from cellwright.reporting.page import render_floor, render_page

__all__ = ["render_floor", "render_page"]
