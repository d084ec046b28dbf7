from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import pytest
from anyio.from_thread import start_blocking_portal
from solara.server import kernel

from station_abm import client
from station_abm.web.server import is_a_fault


@pytest.fixture
def logged(caplog, monkeypatch):
    monkeypatch.setattr(kernel.logger, "filters", [])  # another test may have run `serve` in this process

    def after_sending_with(send):
        caplog.clear()
        kernel.send_websockets([SimpleNamespace(send=send, close=lambda: None)], "progress")
        assert caplog.records
        return [record for record in caplog.records if is_a_fault(record)]

    return after_sending_with


def test_a_message_to_a_tab_that_has_closed_leaves_no_traceback(logged):
    with start_blocking_portal() as portal:
        pass
    assert not logged(lambda message: portal.call(print, message))


@pytest.mark.parametrize("kind", [RuntimeError, ValueError])
def test_any_other_failure_to_send_is_still_logged(logged, kind):
    def send(message):
        raise kind(message)

    with start_blocking_portal() as portal:
        assert logged(lambda message: portal.call(send, message))


@pytest.mark.parametrize("path", ["", "station", "training"])
def test_each_page_brings_the_modules_of_this_release_and_is_never_kept(app_url, path):
    with build_opener(ProxyHandler({})).open(app_url + path) as response:
        assert response.headers["cache-control"] == "no-store"
        page = response.read().decode()
    assert page.count(client.import_map(client.all_modules())) == 1
    assert page.index("<script") == page.index('<script type="importmap">')
    assert page.rstrip().endswith("</html>")
