"""The lemma on which every proof rests (docs/certificate.md, section 6), in no more generality than is needed."""

from collections.abc import Collection

from hdsym.model.description import Description
from hdsym.model.formula import number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS
from hdsym.report.hand.figures import formula
from hdsym.report.hand.markup import Text, display, heading, italic, say, sentences, sum_over


def lemma_text(sides: Collection[str], has_states: bool, has_pieces: bool, is_infinite: bool) -> list[Text]:
    if has_states:
        system = say(
            "Let $X$ be the limit set of $C^2$ maps $T_j$ between closed intervals, composed along the paths of a "
            "finite graph whose vertices are called states. Suppose that no $T_j'$ vanishes, and that the allowed "
            "compositions of some fixed length contract uniformly. Give each state $s$ a closed interval $J_s$ "
            r"inside its own, and a positive continuous function $f_s$ on it, with $T_j(J_s) \subset J_r$ whenever "
            "$j$ leads from $s$ to $r$. Put"
        )
        operator = say(r"(\mathcal{L}_t f)_s(x) = #sum |T_j'(x)|^t\*f_r(T_j(x))", sum=sum_over(say(r"j: s \to r")))
        lower = (
            r"If $\mathcal{L}_t f > f$ for every state, and different maps into one interval send the $J_s$ into "
            r"intervals with disjoint interiors, then $\dim_H X > t$; here any states and transitions may be left out."
        )
        upper = (
            r"If $t > 0$ and $\mathcal{L}_t f < f$ for every state, then $\dim_H X < t$; here states and transitions "
            "that lie on no cycle may be left out."
        )
    else:
        system = say(
            "Let $X$ be the limit set of $C^2$ maps $T_j$ of a closed interval $I$ into itself. Suppose that no $T_j'$ "
            "vanishes, and that the compositions of some fixed length contract uniformly. Let $f$ be positive and "
            r"continuous on a closed interval $J \subset I$ that every $T_j$ maps into itself, and put"
        )
        operator = say(r"(\mathcal{L}_t f)(x) = #sum |T_j'(x)|^t\*f(T_j(x))", sum=sum_over(say("j")))
        lower = r"If $\mathcal{L}_t f > f$ on $J$, and the $T_j(J)$ have disjoint interiors, then $\dim_H X > t$."
        upper = r"If $t > 0$ and $\mathcal{L}_t f < f$ on $J$, then $\dim_H X < t$."
    statement = sentences(
        system,
        display(operator),
        say(lower) if "lower" in sides else Text(),
        say(upper) if "upper" in sides else Text(),
        say("A state may have several intervals and functions; each term then uses one that holds its image.")
        if has_pieces
        else Text(),
        say(
            "There may be infinitely many maps, if the $T_j''/T_j'$ are uniformly bounded and the sum also converges "
            "for some exponent below $t$."
        )
        if is_infinite
        else Text(),
    )
    behaviour = " or ".join({"lower": "grows", "upper": "decays"}[side] for side in sides)
    reason = say(
        "This is the min-max lemma of Pollicott and Vytnova. Iterating the inequality shows that the sum of $|T'|^t$ "
        f"over the compositions $T$ of $n$ maps {behaviour} exponentially with $n$, and by Bowen's formula "
        "the dimension is the exponent at which growth turns into decay."
    )
    return [sentences(heading("Lemma"), italic(statement)), Text("", r"\noindent ") + reason]


def inspected_maps(description: Description, ifs: IFS, has_lower: bool) -> Text:
    """The hypotheses for continued fractions and Hecke groups, which need no computation."""
    if description.hecke:
        texts = [
            say(
                "Apart from countably many points, $X$ is a countable union of fractional linear images of the limit "
                r"set of the maps $T_n(x) = -1/(x + n\*w)$, for integers $n \ne 0$, on $I = [-1, 1]$; so the two "
                r"have one dimension. As $w = #w > 2$, we have $|x + n\*w| \ge w - 1 > 1$ on $I$. Hence $T_n$ maps "
                r"$I$ into itself, $0 < |T_n'| \le (w - 1)^{-2} < 1$ and $|T_n''/T_n'| \le 2$.",
                w=formula(parse_constant(description.hecke)),
            ),
            say("The denominators run over disjoint intervals, so the images are disjoint.") if has_lower else Text(),
        ]
    else:
        texts = [
            say(
                "The set $X$ is the limit set of the maps $T_a(x) = 1/(a + x)$ on $I = [0, 1]$, one for each digit "
                "$a$. The images $[1/(a + 1), 1/a]$ lie in $I$"
                + " and have disjoint interiors"
                * has_lower
                + r". We have $|T_a'(x)| = (a + x)^{-2}$, and "
                r"$|(T_a \circ T_b)'(x)| = (a\*(b + x) + 1)^{-2} \le 1/4$, so any two maps together contract."
            )
        ]
    threshold = ifs.families[0].alphabet.threshold() if ifs.families else None
    if threshold is not None:
        bounded = r"Also $|T_a''/T_a'| \le 2$, and the" if description.alphabet else "The"
        texts.append(say(f"{bounded} sum converges for every exponent above $#t$.", t=formula(number(threshold))))
    if description.known_up_to:
        texts.append(
            say(
                "More digits make a larger set. So for a lower bound we may take $A$ to have no digit above $#N$, and "
                "for an upper bound to have them all.",
                N=description.known_up_to,
            )
        )
    return sentences(*texts)
