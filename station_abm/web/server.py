"""Starts the app so that it makes no request to the outside."""

import gc
import logging
import os
import socket
import sys
import tempfile
import threading
import time
import traceback
import warnings
import webbrowser
from importlib import import_module
from importlib.resources import files
from typing import Any

from station_abm.errors import InputError, at
from station_abm.files.source import MAX_FILE_MB
from station_abm.texts import Text

_PORTS = range(8765, 8800)
# Solara reads these when it is imported. `solara run` would also check for updates.
_OFFLINE = {
    "SOLARA_APP": "station_abm.web.app",
    "SOLARA_MODE": "production",
    "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "False",
    "SOLARA_TELEMETRY_SERVER_USER_ID": "off",
    "SOLARA_ASSETS_PROXY": "True",
    "SOLARA_ASSETS_CDN": "offline:///",
    "SOLARA_THEME_SHOW_BANNER": "False",
}


def serve_app(host: str, port: int | None, open_browser: bool) -> None:
    import uvicorn

    warnings.filterwarnings("ignore", "Cookies with samesite")  # advice for those who embed Solara
    logging.getLogger("solara.server.kernel").addFilter(is_a_fault)
    port = _free_port(host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    url = f"http://{shown}:{port}/"
    with tempfile.TemporaryDirectory(prefix="station_abm-", ignore_cleanup_errors=True) as home:
        os.environ.update(_OFFLINE, SOLARA_HOME=home, IPYTHONDIR=home)
        import_module("station_abm.scenario")  # now, so that the first visitor doesn't wait for Mesa
        settings = uvicorn.Config(
            _application(),
            host,
            port,
            log_level="warning",
            ws_max_size=(MAX_FILE_MB + 5) * 2**20,
        )
        server = uvicorn.Server(settings)

        def announce() -> None:
            while not server.started:
                time.sleep(0.1)
            gc.freeze()  # or each full collection walks all the libraries, and a trainee's order waits
            print(f"The app is at {url} (Ctrl+C stops it).", flush=True)
            _announce_training()
            if open_browser:
                webbrowser.open(url)

        threading.Thread(target=announce, daemon=True).start()
        server.run()


def is_a_fault(record: logging.LogRecord) -> bool:
    """A tab may close while a thread sends to it. anyio then refuses the message, and Solara logs that."""
    error = record.exc_info[1] if record.exc_info else None
    if not isinstance(error, RuntimeError):
        return True
    *_, (raiser, _line) = traceback.walk_tb(error.__traceback__)
    return not raiser.f_globals["__name__"].startswith("anyio.")


def _announce_training() -> None:
    from station_abm.training.classroom import classroom, instructor_key
    from station_abm.training.database import records_path

    print(f"The instructor's key is {instructor_key()}", flush=True)
    print(f"Training records are kept in {records_path()}", flush=True)
    if records_path().exists() and (problem := classroom().problem):  # else the first trainee makes them
        print(f"Warning: {problem}", file=sys.stderr, flush=True)


def _application() -> Any:
    from solara.server.starlette import app
    from starlette.responses import FileResponse
    from starlette.routing import Route

    from station_abm.web.import_map import add_import_map

    add_import_map(app)
    library = str(files("plotly") / "package_data" / "plotly.min.js")
    app.routes.insert(0, Route("/plotly.min.js", lambda request: FileResponse(library)))
    return app


def _free_port(host: str, wanted: int | None) -> int:
    for port in [wanted] if wanted else _PORTS:
        try:
            socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ).close()
            return port
        except OSError as error:
            reason = str(error.strerror).partition(" (while")[0]
    cause = Text("the app can't listen here ({reason}). Give another --host or --port.", reason=reason)
    raise InputError(at(f"{host}:{port}", cause))
