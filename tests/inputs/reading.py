from hdsym.inputs.sources import parse_source


def parse_system(text, suffix=""):
    return parse_source(text, suffix).description
