import socket
import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def app_url(tmp_path_factory):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    line = [sys.executable, "-m", "station_abm", "serve", "--no-browser", "--port", str(port)]
    folder = tmp_path_factory.mktemp("app")
    with (
        (folder / "errors.txt").open("w") as errors,
        subprocess.Popen(line, stdout=subprocess.PIPE, stderr=errors, text=True, cwd=folder) as server,
    ):
        try:
            assert f"http://127.0.0.1:{port}/" in server.stdout.readline()
            yield f"http://127.0.0.1:{port}/"
        finally:
            server.kill()
    assert "Traceback" not in (folder / "errors.txt").read_text()


@pytest.fixture
def page(new_page, app_url):
    return new_page(app_url)
