"""The maps whose limit set is that of a reflection or Schottky group (docs/certificate.md, section 2)."""

from hdsym.model.certificate import CertificateData
from hdsym.model.description import Description
from hdsym.model.formula import PI
from hdsym.model.ifs import IFS
from hdsym.model.moebius import IDENTITY
from hdsym.report.hand.figures import formula
from hdsym.report.hand.markup import Text, display, listed, say, sentences
from hdsym.report.hand.theorem import matrix_latex


def is_named_by_target(description: Description, ifs: IFS) -> bool:
    """Whether the system is a group's, and all maps into one interval are one element. An outer circle spoils that."""
    return description.kind not in ("maps", "edges") and all(branch.moebius != IDENTITY for branch in ifs.branches)


def introduce_group(certificate: CertificateData, by_target: bool, intervals: Text, formulas: list[Text]) -> Text:
    description, layout = certificate.description, certificate.layout
    if description.generators:
        moves = [
            say("$g_{#i}$ by $g_{#i}\\*g_{#j}$" if len(move) > 1 else "$g_{#i}$ by its inverse", i=move[0], j=move[-1])
            for move in layout.moves
        ]
        chart = layout.chart and Text(
            str([list(row) for row in layout.chart]).replace("'", ""), matrix_latex(layout.chart)
        )
        return sentences(
            say(r"Call the generators $g_1, g_2, \dots$ in order.") if moves else Text(),
            say("Replace in turn #moves; this keeps the group.", moves=listed(moves)) if moves else Text(),
            say(r"Replace each generator $g$ by $C\*g\*C^{-1}$, where $C = #C$; this keeps the dimension.", C=chart)
            if chart
            else Text(),
            say("The generators, each followed by its inverse, act by"),
            display(*formulas),
            say(
                "The intervals #intervals are disjoint. By the ping-pong lemma, the group's limit set is that of the "
                "maps $T_j$ into $I_j$, each acting on all the intervals but that of its inverse.",
                intervals=intervals,
            ),
        )
    start = say(
        r"Call the angle $\theta$. A fractional linear map takes the disc to the half-plane, and the geodesics to the "
        r"half-circles over $I_1 = [-\tan(\theta/4), \tan(\theta/4)]$, "
        r"$I_2 = [\tan(#pi/3 - \theta/4), \tan(#pi/3 + \theta/4)]$ and $I_3 = -I_2$."
        if description.angle
        else "The half-circles stand over #intervals.",
        intervals=intervals,
        pi=formula(PI),
    )
    reflection = r"$#R_j(x) = c_j + r_j^2/(x - c_j)$, where $c_j$ is the midpoint of $I_j$ and $r_j$ half its length."
    if by_target:
        return sentences(
            start,
            say(f"The reflections act on the line by {reflection}", R=say("T")),
            say(
                r"The intervals are disjoint, so the group's limit set is that of the maps $T_j$ from $I_i$ to $I_j$, "
                r"for $i \ne j$."
            ),
        )
    return sentences(
        start,
        say(f"The reflections act on the line by {reflection}", R=say("S")),
        say(
            "Let $C_j$ be $S_j$ for the circle that surrounds the others, and the identity for the rest. Up to "
            r"reflection in that circle, the group's limit set is that of the maps $C_j \circ S_j \circ C_i$ from "
            r"$I_i$ to $I_j$, for $i \ne j$. These are"
        ),
        display(*formulas),
    )
