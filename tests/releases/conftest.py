"""Each folder here holds what one release, named by its commit, published or wrote. Never change one.

openapi.json     its OpenAPI document
surface.json     its commands and flags, its WATTSHOP_ settings, and its Python names
NNNN.sql, .json  a database of that schema, what the release served from it, and what its checkpoints hold
files/           problem files and folders of tables, and under read/ the problem that the release read from
                 each, with any flags that flags.json lists
"""

from pathlib import Path

import pytest

from tests.support.clients import GeneratedClient

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/openapi.json"))


@pytest.fixture(scope="session", params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def client(release, tmp_path_factory):
    return GeneratedClient(release / "openapi.json", tmp_path_factory.mktemp("client"), f"of_{release.name}")
