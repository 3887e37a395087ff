"""Builds the manual: `sphinx-build -W -c docs . build/manual`, from the top of the repository.

The source folder is the whole repository, so that a link which works between the Markdown files works in the manual.
"""

import re

from pygments.lexers import TextLexer

from hdsym import __version__

project = "hdsym"
release = __version__
root_doc = "docs/index"
include_patterns = ["docs/*.md", "certs/README.md", "certs/*/README.md", "CONTRIBUTING.md"]
exclude_patterns = [".*", "build", "hdsym", "tests"]

# The last of these copies MathJax and its fonts into the manual, which then needs no network.
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx-mathjax-offline"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
smartquotes = False  # They would turn the dots of 1..5, and the hyphens of a flag, into other signs.
highlight_language = "text"

default_role = "code"  # Docstrings quote names as Markdown does.
autodoc_typehints = "none"
autodoc_member_order = "bysource"

html_theme = "furo"
html_title = f"hdsym {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
templates_path = ["_templates"]
html_additional_pages = {"index": "start.html"}

# Docstrings write these formulas as plain text, for `help`.
FORMULAS = {
    "10^-digits": r"10^{-\text{digits}}",
    "p̂_j": r"\hat p_j",
    "p_j": "p_j",
    "M \\ L": r"M \setminus L",
    "(L_t f / f)'": "(L_t f/f)'",
    "L_t f": "L_t f",
}


def typeset(app, what, name, member, options, lines):
    pattern = r"(?<![\w`])(" + "|".join(map(re.escape, FORMULAS)) + r")(?![\w`])"
    lines[:] = [re.sub(pattern, lambda found: f":math:`{FORMULAS[found[0]]}`", line) for line in lines]


def setup(app):
    app.connect("autodoc-process-docstring", typeset)
    app.add_lexer("csv", TextLexer)
