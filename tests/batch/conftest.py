import os

import pytest

from tests.cli.support import ROOT, declare_plugin, in_empty_folder  # noqa: F401


@pytest.fixture
def hazards(tmp_path_factory, monkeypatch):
    """Install the rule in hazard.py, for this process and those it starts."""
    site = declare_plugin(tmp_path_factory.mktemp("site"), "tests.batch.hazard:Hazard")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(site), str(ROOT)]))
