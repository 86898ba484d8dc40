import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":  # off screen, Qt finds no fonts there by itself
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# Hypothesis also draws on the constants of whatever modules happen to be loaded, which would make
# the examples depend on which tests ran before.
providers._get_local_constants = providers.Constants


@pytest.fixture(scope="session")
def reference():
    """The folder of public reference data, which is other people's and not in the repository."""
    folder = os.environ.get("MULTIFIT_REFERENCE_DATA")
    if not folder:
        pytest.skip("set MULTIFIT_REFERENCE_DATA to the folder of public reference data")
    return Path(folder)


@pytest.fixture(scope="session")
def cases():
    """The folder of small invented inputs."""
    return Path(__file__).parent / "cases"


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep preferences, recovery files and logs away from the real ones."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("MULTIFIT_HOME", str(home))
    return home
