import pytest

from tests import builders
from tests.guards.verdicts import is_stray
from tests.referee.names import referee


@pytest.fixture
def examine(tmp_path):
    def examine(certificate):
        path = tmp_path / "certificate.json"
        path.write_bytes(builders.encoded(certificate))
        result = referee.examine(str(path))
        assert not is_stray(result.get("reason", ""))
        return result

    return examine
