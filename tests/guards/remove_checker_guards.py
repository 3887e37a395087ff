"""Remove each guard of hdsym/model and hdsym/checker in turn, and report those whose removal no test notices.

    python -m tests.guards.remove_checker_guards [FILE...] [--lines N...]

A guard is a `raise`, a limit that is enforced, a condition on a reader, or a call that is there only to refuse.
"""

import sys
from pathlib import Path

from tests.tools.remove_guards import main

CALLS = """enforce sign check_branch check_smooth check_invariant check_constants
check_smooth_where_applied check_library check_contraction check_open_set_condition _check_only_cycles _check_argument
one_sign nonnegative _cover require_disjoint _require_one_sign refute _look_for_zero _examine _check_formulas
check_family check_forward_map check_tails check_bases _check_gap _require_order _require_positive _confirm_any_carried
_confirm of_circles count
look_for_periodic_point _examine_point require_covered require_free_choice require_line require_no_parabolic_point
_require_count _check_stated_bounds _check_cover _check_level _check_exponent _require
check_mapped_inside require require_defined require_distinct as_quotient true rational refuse sign_for_all
_avoid_all avoid _check_neighbours _check_pair check_complex_matrices check_maps check_polygon _check_contraction
_require_separated _check_packing confirm_carried"""
SOURCES = [
    str(path)
    for layer in ("model", "checker")
    for path in sorted(Path("hdsym", layer).rglob("*.py"))
    if not path.name.startswith("spectrum")
]
TESTS = ["tests/guards/test_checker_guards.py", "tests/guards/test_rare_guards.py", "tests/forgeries"]
TESTS += ["tests/checker", "tests/families", "tests/expanding", "tests/applications/test_claims.py"]
TESTS += ["tests/plane/test_plane_guards.py", "tests/plane/test_plane_checker.py", "tests/plane/test_plane_commands.py"]
TESTS += ["tests/plane/test_families.py", "tests/plane/test_power_sums.py", "tests/measures"]
TESTS += ["tests/parameter/test_parameter.py", "tests/parameter/test_parameter_lemmas.py"]
TESTS += ["--ignore=tests/checker/test_trusted_code.py"]  # It reads the source, which the tool rewrites.
TESTS += ["-k", "not referee and not random and not by_derivative and not assembled"]

if __name__ == "__main__":
    calls = [f"--call={name}" for name in CALLS.split()]
    sys.exit(main([*(sys.argv[1:] or SOURCES), *calls, "--timeout=20", "--", *TESTS]))
