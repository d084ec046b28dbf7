import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from typing import NamedTuple

import pytest


class Served(NamedTuple):
    url: str
    key: str  # the instructor's
    process: subprocess.Popen


@contextmanager
def serving(folder, port=None):
    """The app in a process of its own, with its training records in `folder`."""
    with socket.create_server(("127.0.0.1", port or 0)) as probe:
        port = probe.getsockname()[1]
    line = [sys.executable, "-m", "station_abm", "serve", "--no-browser", "--port", str(port)]
    options = {"text": True, "cwd": folder, "env": os.environ | {"STATION_ABM_DATA": str(folder)}}
    with (
        (folder / "errors.txt").open("w") as errors,
        subprocess.Popen(line, stdout=subprocess.PIPE, stderr=errors, **options) as server,
    ):
        try:
            assert f"http://127.0.0.1:{port}/" in server.stdout.readline()
            yield Served(f"http://127.0.0.1:{port}/", server.stdout.readline().split()[-1], server)
        finally:
            server.kill()
    assert "Traceback" not in (folder / "errors.txt").read_text()


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("app")) as app:
        yield app


@pytest.fixture(scope="session")
def app_url(served):
    return served.url


@pytest.fixture
def page(new_page, app_url):
    return new_page(app_url)
