"""The manual builds without a warning, its links hold, and Chromium typesets and searches it with no network."""

import os
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

import hdsym
import hdsym.symbolic

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links = set(), []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.ids |= {value for key, value in attributes if key == "id"}
        self.links += [(tag, urlsplit(value)) for key, value in attributes if key in ("href", "src") and value]


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    pytest.importorskip("sphinx", reason="the extra `docs` is not installed")
    folder = tmp_path_factory.mktemp("manual")
    subprocess.run([sys.executable, "-m", "sphinx", "-q", "-W", "-c", "docs", ".", folder], cwd=ROOT, check=True)
    return folder


@pytest.fixture(scope="module")
def pages(manual):
    return {path: Page(path) for path in manual.rglob("*.html") if "_static" not in path.parts}


def shown(address, profile):
    """The document after its scripts have run."""
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --virtual-time-budget=20000 --dump-dom"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [CHROMIUM, *flags.split(), f"--user-data-dir={profile}", address]
    return subprocess.run(command, check=True, capture_output=True, encoding="utf-8", timeout=300).stdout


def test_links_hold_and_nothing_is_loaded_from_outside(pages):
    assert len(pages) > len(list(ROOT.glob("docs/*.md")))
    faults = []
    for path, page in pages.items():
        for tag, link in page.links:
            if link.scheme or link.netloc:  # It is not followed, since the tests use no network.
                holds = tag == "a" and link.scheme == "https" and link.hostname
            else:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                holds = target.is_file() and (not link.fragment or unquote(link.fragment) in pages[target].ids)
            if not holds:
                faults.append((path.name, link.geturl()))
    assert faults == []


def test_every_public_name_is_in_the_reference(manual, pages):
    names = {f"hdsym.{name}" for name in hdsym.__all__ if name != "__version__"}
    names |= {f"hdsym.symbolic.{name}" for name in hdsym.symbolic.__all__}
    assert names - pages[manual / "docs" / "api.html"].ids == set()


def test_no_dollar_sign_is_left_outside_code(pages):
    def prose(path):
        return re.sub(r"(?s)<(pre|code|script)\b.*?</\1>", "", path.read_text(encoding="utf-8"))

    assert [path.name for path in pages if "$" in prose(path)] == []


@needs_chromium
def test_every_formula_is_typeset(manual, pages, tmp_path):
    """The formulas of all pages are put into one of them, so that Chromium starts only once."""
    formula = r'(?s)<(span|div) class="math notranslate nohighlight"[^>]*>.*?</\1>'
    found = {match[0] for path in pages for match in re.finditer(formula, path.read_text(encoding="utf-8"))}
    method = (manual / "docs" / "method.html").read_text(encoding="utf-8")
    (together := manual / "docs" / "formulas.htm").write_text(
        method.replace("</article>", " ".join(sorted(found)) + "</article>"), encoding="utf-8"
    )
    document = shown(together.as_uri(), tmp_path).partition("<article")[2]
    assert document.count("<mjx-container") == document.count('class="math notranslate') > len(found) > 100
    assert re.findall(r'data-mjx-error="[^"]*"|mathcolor="red">[^<]*', document) == []


@needs_chromium
def test_search_answers(manual, tmp_path):
    document = shown((manual / "search.html").as_uri() + "?q=Zaremba", tmp_path)
    results = document.partition('id="search-results"')[2].partition("</article>")[0]
    assert "docs/corollaries.html" in results and "docs/tables.html" not in results
