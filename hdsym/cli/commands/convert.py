"""`hdsym convert`."""

import argparse

from hdsym.api.certificate import Certificate
from hdsym.cli import flags
from hdsym.cli.outcomes import note, refusal, show
from hdsym.cli.running import save_certificate
from hdsym.inputs.files import shown
from hdsym.model.errors import InputError

EXAMPLES = """\
hdsym convert by-hand.toml -o by-hand.json
hdsym convert e2.json -o e2.toml
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a certificate of any kind; it is not checked")
    flags.add_output(parser, "TOML if the name ends in .toml, and otherwise the JSON format", required=True)


def run(arguments: argparse.Namespace) -> int:
    flags.require_ending(arguments.output, flags.CERTIFICATE_ENDINGS)
    flags.require_output(arguments.output, [arguments.file])
    try:
        certificate = Certificate.load(arguments.file)
    except InputError as error:
        return show(refusal("error", str(error)), file=arguments.file)
    save_certificate(arguments.output, str(certificate))
    note(f"The certificate was written to {shown(arguments.output)}. It has not been checked.")
    return 0
