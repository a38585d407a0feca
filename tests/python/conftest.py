import pytest


@pytest.fixture
def here(tmp_path, monkeypatch):
    """Makes a new, empty folder the current one."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
