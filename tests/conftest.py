import matplotlib
import pytest


@pytest.fixture(autouse=True)
def _keep_matplotlib_settings():
    with matplotlib.rc_context():
        yield
