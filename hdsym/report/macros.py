"""LaTeX macros for the bounds, so that no number in the text of a paper is typed by hand."""

from collections.abc import Sequence

from hdsym.model.certificate import bound_texts
from hdsym.report.system import Entry
from hdsym.report.tables.measure import ProvedMeasure
from hdsym.report.theorem import rounded_bounds
from hdsym.report.typesetting import typeset

_MOST_PLACES = 30
_COMMANDS = r"""% Written by hdsym table. \hdlower{X} and \hdupper{X} are the proved bounds for the set X, and
% \hdlower[4]{X} is rounded outward to four places. \hddigest{X} is the start of the SHA-256 of its certificate.
% For a countable set both are 0, and not strict. For a certificate about a pressure, they bound that.
\providecommand{\hdvalue}[1]{\ifcsname hdsym #1\endcsname\csname hdsym #1\endcsname
  \else\PackageError{hdsym}{No certificate gives \detokenize{#1}}{}\fi}
\providecommand{\hdlower}[2][]{\hdvalue{lower #2 #1}}
\providecommand{\hdupper}[2][]{\hdvalue{upper #2 #1}}
\providecommand{\hddigest}[1]{\hdvalue{digest #1}}
"""


def macro_definitions(entries: Sequence[Entry]) -> str:
    values = {}
    for symbol, proved, digest in entries:
        values[f"digest {symbol}"] = rf"\texttt{{{digest}}}"
        if isinstance(proved, ProvedMeasure):
            for k in (None, *range(1, _MOST_PLACES + 1)):
                ends = proved.macro_values(k).items()
                values |= {
                    f"{side} {symbol} {name} {k or ''}": rf"\ensuremath{{{typeset(end)}}}" for (side, name), end in ends
                }
            continue
        exact = dict.fromkeys(rounded_bounds(proved, 1), "0") | bound_texts(proved.certificate)
        for places, bounds in [("", exact), *((k, rounded_bounds(proved, k)) for k in range(1, _MOST_PLACES + 1))]:
            values |= {f"{side} {symbol} {places}": rf"\ensuremath{{{typeset(text)}}}" for side, text in bounds.items()}
    lines = (f"\\expandafter\\def\\csname hdsym {name}\\endcsname{{{value}}}\n" for name, value in values.items())
    return _COMMANDS + "".join(lines)
