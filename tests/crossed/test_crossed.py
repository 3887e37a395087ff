"""Every kind of system, with every form of claim, and then every command and Python function on its certificate.

Each cell succeeds and makes sense, or refusals.py lists it. The kinds, commands, formats and export targets come from
the program's own lists, so a new one fails a test until it has a place here.

The default run makes every claim about one sample of each kind, and gives each use one of these certificates, in
turn. The tests marked `slow` are the rest, except that a sample with the trait `costly` has only its turns.
"""

import json
import tempfile
from functools import cache
from pathlib import Path

import pytest

import hdsym
from hdsym.cli.main import COMMANDS
from hdsym.model.description import KINDS
from tests.crossed.claims import CLAIMS, SPECTRUM_CLAIMS, bounds_of
from tests.crossed.refusals import OF_CLAIMS, OF_USES
from tests.crossed.running import Refused, run
from tests.crossed.samples import KIND_SAMPLES, SAMPLES
from tests.crossed.uses import IN_TURN_ONLY, USES


def refusals(listed, name, claim, step):
    words = {name, *SAMPLES[name].traits.split()}
    return [each for each in listed if each.covers(words, claim, step)]


def claims_of(name):
    return SPECTRUM_CLAIMS if "spectrum" in SAMPLES[name].traits else CLAIMS


@cache
def provable(name):
    return [claim for claim in claims_of(name) if not refusals(OF_CLAIMS, name, claim, claim)]


def uses_in_turn(name, claim):
    """Each use meets each sample once, and over the samples it meets every claim."""
    claims, shift = provable(name), list(SAMPLES).index(name)
    return [use for place, use in enumerate(USES) if claims[(place + shift) % len(claims)] == claim]


def is_quick(name, claim):
    variants = ("even", "two-cycles", "overlap", "nonlinear", "family", "parabolic", "logistic", "julia-within")
    if name == "moving-map":
        return claim in ("crossing", "below", "false-below")
    return name in (*KIND_SAMPLES.values(), "spectrum") or (name in variants and claim == "below")


def cell(name, *rest, quick):
    return pytest.param(name, *rest, marks=[] if quick else [pytest.mark.slow])


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return cache(lambda name, claim: claims_of(name)[claim](SAMPLES[name], tmp_path_factory.mktemp("claim")))


def assert_as_listed(listed, work):
    try:
        work()
    except (Refused, hdsym.InputError) as error:
        assert any(each.says in str(error) for each in listed), f"this refusal is not listed: {error}"
    else:
        assert not listed, f"this is no longer refused: {listed}"


PASSED = set()  # A false threshold often has the very certificate of the opposite true one.


def assert_uses(name, claim, made, uses):
    faults = {}
    if "parameter" in made.sample.traits and not made.has_parameter:
        uses = ["check nodes", "referee"]  # A refutation at one value is an ordinary certificate, like the others.
    for use in uses:
        listed = refusals(OF_USES, name, claim, use)
        if (key := (made.text, use, bool(listed))) not in PASSED:
            try:
                with tempfile.TemporaryDirectory() as folder:
                    assert_as_listed(listed, lambda use=use: USES[use](made, Path(folder)))
                PASSED.add(key)
            except Exception as fault:
                fault.add_note(f"in the use {use!r} of {made.path}")
                faults[use] = fault
    if faults:
        raise ExceptionGroup(", ".join(faults), list(faults.values()))


@pytest.mark.parametrize(
    ("name", "claim"),
    [cell(name, claim, quick=is_quick(name, claim)) for name in SAMPLES for claim in claims_of(name)],
)
def test_a_claim_and_the_uses_whose_turn_it_is(name, claim, made):
    assert_as_listed(refusals(OF_CLAIMS, name, claim, claim), lambda: made(name, claim))
    if claim in provable(name):
        assert_uses(name, claim, made(name, claim), uses_in_turn(name, claim))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "claim"),
    [(name, claim) for name in SAMPLES if "costly" not in SAMPLES[name].traits for claim in provable(name)],
)
def test_the_other_uses(name, claim, made):
    others = [use for use in USES if use not in (*uses_in_turn(name, claim), *IN_TURN_ONLY)]
    assert_uses(name, claim, made(name, claim), others)


@pytest.mark.parametrize("name", [cell(name, quick=name in ("digits", "spectrum")) for name in SAMPLES])
def test_a_batch_proves_the_same(name, made, tmp_path):
    """A certificate stands for its system. A job has no method, and no pressure of one side."""
    proved = [made(name, claim) for claim in provable(name) if claim != "pressure-upper"]
    proved = list({json.dumps(each.goal): each for each in reversed(proved)}.values())
    jobs = [each.goal | ({} if "spectrum" in each.goal else {"system": str(each.path)}) for each in proved]
    (tmp_path / "jobs.json").write_text(json.dumps({"job": jobs}))
    words = ["batch", tmp_path / "jobs.json", "-o", tmp_path / "results", "--jobs", 1]
    code = int(any(each.fields["verdict"] == "failed" for each in proved))
    for each, line in zip(proved, run(*words, "--json", code=code).splitlines(), strict=True):
        fields = json.loads(line)
        assert (fields["verdict"], bounds_of(fields)) == (each.fields["verdict"], each.bounds)
        assert hdsym.Certificate.load(tmp_path / "results" / fields["certificate"]) == hdsym.Certificate(each.text)
    assert f"({len(jobs)} from an earlier run)" in run(*words, code=code)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_a_sample(kind, made):
    assert kind in json.loads(made(KIND_SAMPLES[kind], "below").text)["system"]


def test_each_command_and_public_name_has_a_place():
    makers = {"prove", "measure", "pressure", "batch"}
    assert {use.split()[0] for use in USES} | makers == {*COMMANDS, "python"}
    named = {use.split()[1] for use in USES if use.startswith("python ")}
    through_their_commands = {"prove", "measure", "pressure", "spectrum", "export", "audit", "Audit"}
    returned_or_raised = {"Corollaries", "Estimate", "InputError", "__version__"}
    assert set(hdsym.__all__) <= named | through_their_commands | returned_or_raised


def test_each_listed_refusal_has_a_cell():
    met = {each for name in SAMPLES for claim in claims_of(name) for each in refusals(OF_CLAIMS, name, claim, claim)}
    cells = [(name, claim, use) for name in SAMPLES for claim in provable(name) for use in USES]
    assert met | {each for place in cells for each in refusals(OF_USES, *place)} == {*OF_CLAIMS, *OF_USES}
    assert USES.keys() >= IN_TURN_ONLY
