"""The appendix for one or more proved certificates, which defines all that it uses, and each thing once."""

from collections.abc import Sequence
from itertools import groupby
from typing import cast

from hdsym.checker.proof import Proof
from hdsym.model.certificate import CertificateData
from hdsym.model.ifs import LINE
from hdsym.model.measure import MeasureData
from hdsym.model.parameter import ParameterData
from hdsym.report.document import Block, Paragraph, Table, math, sentences
from hdsym.report.lemma import lemma_blocks
from hdsym.report.symbols import called
from hdsym.report.system import Entry
from hdsym.report.tables.functions import Style
from hdsym.report.tables.line import LineSection
from hdsym.report.tables.measure import MeasureSection, chord_lemma
from hdsym.report.tables.parameter import FamilySection, spared
from hdsym.report.tables.plane import PlaneSection
from hdsym.report.tables.section import Section
from hdsym.report.typesetting import typeset

_SUMMARY_PLACES, _MACRO_PLACES = 15, 30
_ORDER = ("Continued fractions", "The maps", "Parabolic points", "Tails", "The tables")
_MACROS = r"""% Written by hdsym table. \hdlower{X} and \hdupper{X} are the proved bounds for the set X, and
% \hdlower[4]{X} is rounded outward to four places. \hddigest{X} is the start of the SHA-256 of its certificate.
% For a countable set both are 0, and not strict. For a certificate about a pressure, they bound that.
\providecommand{\hdvalue}[1]{\ifcsname hdsym #1\endcsname\csname hdsym #1\endcsname
  \else\PackageError{hdsym}{No certificate gives \detokenize{#1}}{}\fi}
\providecommand{\hdlower}[2][]{\hdvalue{lower #2 #1}}
\providecommand{\hdupper}[2][]{\hdvalue{upper #2 #1}}
\providecommand{\hddigest}[1]{\hdvalue{digest #1}}
"""


def section_for(
    content: CertificateData | MeasureData | ParameterData, proof: Proof, effort: int, style: Style
) -> Section:
    if isinstance(content, MeasureData):
        return MeasureSection(content, proof, effort, style)
    if isinstance(content, ParameterData):
        return FamilySection(content, proof, effort, style)
    return (LineSection if content.description.SPACE == LINE else PlaneSection)(content, proof, effort, style)


def appendix(entries: Sequence[Entry], further: Sequence[Block] = ()) -> list[Block]:
    """The entries hold sections. `further` are more statements, which the caller has proved. They follow the summary,
    or the only theorem."""
    sections = {each.symbol: cast(Section, each.proved) for each in entries}
    shared, theorems, proofs = [], {}, {}
    for symbol, _, digest in entries:
        opening = Paragraph("certificate", f"The SHA-256 of the certificate begins {digest}.", "Proof")
        common, own = sections[symbol].steps(symbol, opening)
        shared += common
        theorems[symbol], proofs[symbol] = called(symbol, sections[symbol].theorem(symbol)), called(symbol, own)
    method = lemma_blocks([part for each in sections.values() for part in each.parts], list(sections))
    method += chord_lemma(list(sections.values()))
    shared = sorted(dict.fromkeys(shared), key=lambda each: _ORDER.index(each.title))
    for (key, title), run in groupby(shared, lambda each: (each.key, each.title)):
        method.append(Paragraph(key, sentences(*(each.text for each in run)), title))
    if len(entries) == 1:
        if isinstance(family := sections[symbol], FamilySection):
            method = [spared(family.letter, each) for each in method]
        return [*theorems[symbol], *further, *method, *proofs[symbol]]
    rows = [[math(symbol), sections[symbol].summary(symbol, _SUMMARY_PLACES), digest] for symbol, _, digest in entries]
    caption = f"The results, rounded outward past {_SUMMARY_PLACES} places, with the start of each SHA-256."
    blocks: list[Block] = [Paragraph("heading", "", "The method")] * bool(method)
    blocks += [*method, Table("summary", caption, ["set", "statement", "certificate"], rows), *further]
    for symbol in sections:
        own = [Paragraph("heading", "", f"The set ${symbol}$"), *theorems[symbol], *proofs[symbol]]
        blocks += [block._replace(key=f"{symbol} {block.key}") for block in own]
    return blocks


def macro_definitions(entries: Sequence[Entry]) -> str:
    """LaTeX macros for the bounds, so that no number in the text of a paper is typed by hand."""
    values = {}
    for symbol, section, digest in entries:
        values[f"digest {symbol}"] = rf"\texttt{{{digest}}}"
        for places in (None, *range(1, _MACRO_PLACES + 1)):
            for name, text in cast(Section, section).macro_values(symbol, places).items():
                values[f"{name} {places or ''}"] = rf"\ensuremath{{{typeset(text)}}}"
    lines = (f"\\expandafter\\def\\csname hdsym {name}\\endcsname{{{value}}}\n" for name, value in values.items())
    return _MACROS + "".join(lines)
