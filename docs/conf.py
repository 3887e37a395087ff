"""Builds the manual: `sphinx-build -W -c docs . build/manual`, from the top of the repository.

The source folder is the whole repository, so that a link which works between the Markdown files works in the manual.
"""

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


def setup(app):
    from pygments.lexers import TextLexer

    app.add_lexer("csv", TextLexer)
