"""Maps and families that the page lists, and why they are as the lemma asks."""

from collections.abc import Iterator
from fractions import Fraction

from hdsym.checker.constants import compare, sign
from hdsym.checker.evaluation import Unbounded, clipped, convex_hull, image, map_and_derivative, part_of
from hdsym.checker.line.operator import branch_image
from hdsym.checker.line.smoothness import check_smooth
from hdsym.checker.proof import CheckedSystem
from hdsym.model.description import Description
from hdsym.model.errors import Failed
from hdsym.model.formula import ONE, ZERO, Formula, Inverse, number
from hdsym.model.ifs import AnyBranch, Branch, BranchFamily, Interval
from hdsym.model.notation import listed
from hdsym.report.document import DASH, Prose, Table, built_up, display, math, math_table
from hdsym.report.figures import above, below, combination, figure, near, primed, simplified
from hdsym.report.hand import families
from hdsym.report.hand.claim import NoHandProof
from hdsym.report.hand.expanding import partition_text
from hdsym.report.hand.intervals import (
    LONGEST_END,
    NamedInterval,
    apart_if_possible,
    enclosing,
    named_intervals,
    range_on,
    rounded_outward,
)
from hdsym.report.hand.words import Words
from hdsym.report.system import CENTRE_AND_RADIUS, REFLECTION, domain_number, is_reflection

_MOST_MAPS = 30
_LONGEST_FORMULA = 240
_LONGEST_MOEBIUS = 50  # A longer formula is shown by its rounded coefficients.
_LONGEST_WORD = 4
_MOST_WORDS = 200
_FEW_INTERVALS = (3, 4)  # With a column each, they save rows and still fit the page.
_CAPTION = "The maps on their intervals."
_FROM_THE_ENDS = "The table, from the values at the ends rounded outward, shows that each maps {}."
_UNIMODULAR = "Unless it is given, $T'$ is about $1$ over the square of the denominator."


def is_affine(branch: AnyBranch) -> bool:
    if isinstance(branch, BranchFamily):
        return not families.slope_of(branch).has_x
    return branch.moebius is not None and sign(branch.moebius.c) == 0


def _on_its_image(branch: Branch, ends: Interval) -> Interval:
    """Where to put x in the formulas for the derivatives. Those of an inverse branch are in terms of its value."""
    op = branch.formula.op
    return clipped(rounded_outward(image(branch, ends), 3), op.domain) if isinstance(op, Inverse) else ends


def _printable(value: Formula) -> Formula:
    if not is_printable(value):
        raise NoHandProof("the formulas of its maps, or of their derivatives, are too long")
    return value


def is_printable(value: Formula) -> bool:
    return value.size <= _LONGEST_FORMULA and len(str(value)) <= _LONGEST_FORMULA


def _moebius_text(name: str, T: AnyBranch, is_listed: bool) -> str:
    """T, unless the theorem lists it, and T' if it is short. An element of a group is also known from the theorem."""
    if isinstance(T, BranchFamily):
        formula, slope = map(_printable, (families.factored(T.formula), families.slope_of(T)))
        indices = f"n in {{{T.cutoff}, {T.cutoff + families.step_of(T)}, ...}}"
        return f"{name}(x) = {formula},  {name}'(x) = {slope},  {indices}"
    formula, slope = simplified(T.formula), simplified(map_and_derivative(T)[1])
    if not T.moebius or max(len(str(formula)), len(str(slope))) <= _LONGEST_MOEBIUS:
        return f"{name}(x) = {built_up(formula)},  " * (not is_listed) + f"{name}'(x) = {built_up(slope)}"
    a, b, c, d = (near(entry, 7) for entry in T.moebius)
    top, bottom, size = combination([(a, "x"), (b, "")]), combination([(c, "x"), (d, "")]), T.moebius.determinant()
    if not is_listed and near(size, 7) == 1:
        return f"{name}(x) ~= ({top})/({bottom})"
    return (
        f"{name}(x) ~= ({top})/({bottom}),  " * (not is_listed) + f"{name}'(x) ~= {figure(near(size, 7))}/({bottom})^2"
    )


class ListedMaps:
    """What the page says of the maps on their stated intervals."""

    are_listed = True

    def __init__(self, description: Description, system: CheckedSystem, words: Words | None) -> None:
        self.description, self.system, self.words, self.is_invariant = description, system, words, system.hulls is None
        ifs, letter = system.ifs, "U" if words else "T"
        self.intervals, self.has_partition = named_intervals(ifs), description.kind == "expanding"
        if ifs.forward and not self.has_partition and not all(T.moebius for T in ifs.branches):
            raise NoHandProof("it is a circle map, whose set is an interval")
        # In most groups, all the branches into one interval are one element, and go by its name.
        elements = {(T.target, T.formula) for T in ifs.branches}
        self.is_by_target = description.IS_GROUP and len(elements) == len({target for target, _ in elements})
        self.is_by_target |= self.has_partition and len(ifs.intervals) > 1
        self.names: dict[AnyBranch, str] = {
            T: f"{letter}_{domain_number(ifs, T.target) if self.is_by_target else T.symbol}" for T in ifs.branches
        }
        self.families: dict[int, AnyBranch] = {}  # By the symbols of their tails and members.
        for tail in ifs.families:
            self._gather(tail, f"{letter}_({tail.symbol},n)")
        self.branches = list(self.names)
        if len(self.branches) > _MOST_MAPS:
            raise NoHandProof(f"it has {len(self.branches):,} maps, and a hand proof at most {_MOST_MAPS}")
        self.are_reflections = self.is_by_target and all(is_reflection(T, ifs) for T in ifs.branches)
        self.nonlinear = [T for T in ifs.branches if T.moebius is None]
        self.depth, self.slopes, self.contraction = self._contraction()
        images = [branch_image(T, self.source(T).ends) for T in self.branches]
        self.images, are_apart = apart_if_possible(images, [self.intervals[T.target] for T in self.branches])
        self.are_separated = bool(words and words.are_apart) or (
            are_apart
            and self.is_invariant
            and all(families.are_apart(T, self.source(T).ends) for T in self.branches if isinstance(T, BranchFamily))
        )

    def _gather(self, tail: BranchFamily, name: str) -> None:
        """Let one family stand for the tail and the members before it, but for any that must stay single."""
        family = families.from_its_start(tail, self.source(tail).ends)
        self.names[family], self.families[tail.symbol] = name, family
        for n in tail.alphabet.below(tail.cutoff):
            label = f"{tail.label.rpartition(' for n')[0]} for n = {n},"
            member = next(T for T in self.names if T.label == label)
            self.names[member] = name.replace("n", str(n))
            if n >= family.cutoff:
                del self.names[member]
                self.families[member.symbol] = family
        if family.cutoff > tail.cutoff:
            raise NoHandProof("the first maps in the tail of a family do not contract, or do not shrink steadily")

    def name(self, branch: AnyBranch) -> str:
        return self.names[branch]

    def source(self, branch: AnyBranch) -> NamedInterval:
        return self.intervals[branch.source]

    def derivative(self, branch: Branch, order: int) -> Formula:
        """Of an inverse branch of F, at the point F(x)."""
        if isinstance(op := branch.formula.op, Inverse):
            previous = simplified(_printable(self.derivative(branch, order - 1)), 1) if order > 1 else ONE
            return simplified(previous / simplified(op.forward, 1))
        return simplified(_printable(self.derivative(branch, order - 1)), 1) if order else branch.formula

    def derivative_text(self, branch: Branch, order: int) -> str:
        name, point = self.names[branch], "x"
        if isinstance(branch.formula.op, Inverse):
            name, point = "T_j" if isinstance(self.description.to_json()["expanding"], str) else name, "F(x)"
        return f"{primed(name, order)}({point}) = {built_up(_printable(self.derivative(branch, order)))}"

    def range_of(self, branch: Branch, order: int, ends: Interval, depth: int) -> tuple[Fraction, Fraction]:
        return range_on(self.derivative(branch, order), _on_its_image(branch, ends), depth)

    def arithmetic(self, branch: Branch, order: int) -> tuple[str, str]:
        """How the ranges of the derivatives of nonlinear maps are found, and a worked example."""
        where = "the image, rounded outward to three places," if self.has_partition else "the interval"
        where = f"each of ${2**self.depth}$ equal parts of {where}" if self.depth else where
        first = part_of(_on_its_image(branch, self.source(branch).ends), 0, self.depth)
        low, high = map(number, range_on(self.derivative(branch, order), first, 0))
        return (
            f"putting {where} for $x$ in these formulas, one operation at a time",
            f"For example, {'the first part' if self.depth else 'this'} puts "
            f"${primed(self.names[branch], order)}$ in $[{figure(below(low, 4))}, {figure(above(high, 4))}]$.",
        )

    def _slope(self, branch: AnyBranch, interval: Interval, depth: int) -> tuple[Formula, Formula]:
        """Bounds on |T'|. That of a Möbius map is monotone, and that of an affine map is kept exact if it is short."""
        if isinstance(branch, BranchFamily):
            return ZERO, self._slope(branch.first, interval, depth)[1]
        if branch.moebius is None:
            self.range_of(branch, 2, interval, depth)  # T is C² if this is defined.
            ends = list(map(number, self.range_of(branch, 1, interval, depth)))
        else:
            ends = [map_and_derivative(branch)[1].at(end) for end in interval]
        if sign(ends[0]) * sign(ends[1]) != 1:
            raise Unbounded
        sizes = [end if sign(end) > 0 else -end for end in ends]
        if is_affine(branch) and len(str(exact := simplified(sizes[0]))) <= LONGEST_END:
            return exact, exact
        return number(min(below(size, 4) for size in sizes)), number(max(above(size, 4) for size in sizes))

    def _words(self, depth: int) -> Iterator[Fraction]:
        """For n = 1, 2, …, a bound on |T_w'| for the admissible words of length n, by the chain rule."""
        shift, branches = self.system.shift, {branch.symbol: branch for branch in self.branches}
        hulls = {T: branch_image(T, self.source(T).ends) for T in self.families.values()}
        paths = [(state, self.intervals[name].ends, ONE) for name, state in shift.starts.items()]
        for _ in range(_LONGEST_WORD):
            paths = [
                (target, image(T, ends) if isinstance(T, Branch) else hulls[T], bound * self._slope(T, ends, depth)[1])
                for state, ends, bound in paths
                for j, target in shift.transitions[state].items()
                if (T := branches.get(j))
            ]
            yield max((above(bound, 4) for _, _, bound in paths), default=Fraction(0))
            if len(paths) ** 2 > _MOST_WORDS**2 // len(branches):
                return

    def _contraction(self) -> tuple[int, dict[AnyBranch, tuple[Formula, Formula]], str]:
        """Without invariance the lemma needs each map to be smooth, and to contract, on its whole interval."""
        for depth in (0, 2, 4) if self.nonlinear else (0,):
            try:
                for T in () if self.is_invariant else self.system.ifs.branches:
                    check_smooth(T, self.source(T).ends, 1)
                slopes = {T: self._slope(T, self.source(T).ends, depth) for T in self.branches}
                if depth < 4 and any(compare(slopes[T][1], slopes[T][0] * 4) > 0 for T in self.nonlinear):
                    continue  # Finer parts may give a narrower range.
                if all(compare(high, ONE) < 0 for _, high in slopes.values()):
                    return depth, slopes, "By the table, every map contracts."
                for length, size in enumerate(self._words(depth) if self.is_invariant else (), 1):
                    if size < 1:
                        reason = (
                            "Bounding each factor of the chain rule in the same way, on the image of the maps before "
                            f"it, shows that every admissible composition of ${length}$ maps has a derivative of size "
                            f"at most ${figure(size)}$, and so contracts."
                        )
                        return depth, slopes, reason
            except (Unbounded, Failed):
                continue
        where = "" if self.is_invariant else " on their whole intervals, and not just along admissible words"
        raise NoHandProof(f"no short argument shows that its maps are twice differentiable and contract{where}")

    def introduction(self, derivation: str, is_brief: bool) -> Prose:
        """What the intervals and the maps are."""
        ifs = self.system.ifs
        if self.words:
            origin = self.words.definition
        elif ifs.forward and self.has_partition:
            first, *proof = partition_text(ifs, ifs.forward)
            origin = [first] if is_brief else [first, "Call them $T_1, T_2, ...$ in this order.", *proof]
        else:
            origin = [derivation]
        return [f"Write {listed(f'${each.definition()}$' for each in self.intervals.values())}.", *origin]

    def _slope_text(self, T: AnyBranch, side: int) -> str:
        end = self.slopes[T][side]
        return str(end) if is_affine(T) or end.value is None else figure(end.value)

    def _table(self) -> tuple[str, Table]:
        """What it shows, and a row for each map."""
        several = len(self.intervals) > 1
        columns = {"T": list(self.names.values())}
        columns |= {"K": [self.source(T).name for T in self.branches]} if several else {}
        shown = "Each image lies between the values at the ends. The table bounds $|T'|$, rounded outward."
        if self.is_invariant:
            if self.images is None:
                raise NoHandProof("the images of its intervals end at points that have no short description")
            columns["T(K)" if several else "T(I)"] = self.images
            shown = _FROM_THE_ENDS.format("$K$ into $K'$" if several else "$I$ into itself")
        columns |= {"K'": [self.intervals[T.target].name for T in self.branches]} if several else {}
        for side, heading in enumerate(("min |T'|", "max |T'|")):
            columns[heading] = [self._slope_text(T, side) for T in self.branches]
        return shown, math_table("maps", _CAPTION, list(columns), zip(*columns.values(), strict=True))

    def _table_of_elements(self) -> tuple[str, Table] | None:
        """A row for each element of a group. That is enough for an upper bound, where the images may overlap."""
        if not (self.is_by_target and self.is_invariant and len(self.intervals) in _FEW_INTERVALS):
            return None
        if self.nonlinear or self.families:
            return None
        rows = []
        for key, target in self.intervals.items():
            own = {T.source: T for T in self.branches if T.target == key}
            images = [branch_image(T, self.source(T).ends) for T in own.values()]
            if not (own and (printed := enclosing([convex_hull(images)], [target]))):
                return None
            slopes = (math(self._slope_text(own[each], 1)) if each in own else DASH for each in self.intervals)
            rows.append([math(self.names[next(iter(own.values()))]), math(printed[0]), math(target.name), *slopes])
        header = ["$T$", "images", "$K'$", *(math(each.name) for each in self.intervals.values())]
        shown = _FROM_THE_ENDS.format("into $K'$, and bounds $|T'|$ on each interval")
        return shown, Table("maps", _CAPTION, header, rows)

    def hypotheses(self, derivation: str, has_lower: bool) -> Prose:
        several = len(self.intervals) > 1
        conclusion, table = (None if has_lower else self._table_of_elements()) or self._table()
        first = self.branches[0]
        is_shown = has_lower and self.are_separated and not (self.words and self.words.are_apart)
        return [
            *self.introduction(derivation, False),
            *self._formulas(),
            conclusion,
            self.source(first).example(self.names[first], first.formula) if isinstance(first, Branch) else "",
            self.contraction,
            f"The images{' in one interval' * several} have disjoint interiors." * is_shown,
            "So have those within a family, as each lies beyond the next." * (is_shown and bool(self.families)),
            "A map counts anew on each interval." * (len(set(self.names.values())) < len(self.names)),
            table,
        ]

    def _formulas(self) -> Iterator[str]:
        """The maps, unless the theorem lists them, and their derivatives."""
        distinct = {name: T for T, name in self.names.items()}
        lines = [f"T_j(x) = {REFLECTION.format('j')},  T_j'(x) = -r_j^2/(x - c_j)^2"] * self.are_reflections
        is_stated = self.description.kind in ("maps", "edges") and not self.words
        for name in () if self.are_reflections else sorted(distinct, key=lambda name: (len(name), name)):
            T = distinct[name]
            is_listed = is_stated and name[2:].isdigit() and T.symbol <= len(self.description.stated_maps(sign))
            if isinstance(T, Branch) and T.moebius is None:
                lines += [self.derivative_text(T, order) for order in range(is_listed or self.has_partition, 3)]
            else:
                lines.append(_moebius_text(name, T, is_listed))
        yield f"We have {display(*dict.fromkeys(lines))} {CENTRE_AND_RADIUS * self.are_reflections}".strip()
        yield _UNIMODULAR * any("~=" in line and "'" not in line for line in lines)
        if others := [name for name, T in distinct.items() if T not in self.nonlinear]:
            who = f"{'Each of' if len(others) > 1 else 'The map'} {listed(f'${name}$' for name in others)}"
            yield (who if self.nonlinear else "Each map") + (
                " is affine, with a constant derivative that is not $0$."
                if all(is_affine(distinct[name]) for name in others)
                else " is a Möbius map with no pole on its interval, so $|T'|$ is monotone and positive."
            )
        if thresholds := [T.threshold or Fraction(0) for T in self.system.ifs.families]:
            yield f"{families.FACTS} The sum converges for every exponent above ${number(max(thresholds))}$."
        if self.nonlinear:
            method, example = self.arithmetic(self.nonlinear[0], 1)
            yield f"By {method}, we find that they are defined, and the bounds on $|T'|$ below. {example}"
