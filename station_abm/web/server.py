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
from station_abm.project.project import MAX_PROJECT_MB
from station_abm.project.shelf import projects_folder
from station_abm.stages import listening
from station_abm.texts import Text
from station_abm.track.load import reads_apart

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
    "SOLARA_THEME_FORCE_REFRESH": "True",  # after a restart, since all the work is saved
}


def serve_app(host: str, port: int | None, open_browser: bool, language: str | None = None) -> None:
    """Serves the app until it is stopped. Without `port`, it takes the first free one of its usual range.

    `language` is for visitors who have not chosen one, in the place of their browsers' own.
    """
    import uvicorn

    warnings.filterwarnings("ignore", "Cookies with samesite")  # advice for those who embed Solara
    logging.getLogger("solara.server.kernel").addFilter(is_a_fault)
    port = _free_port(host, port)
    url = f"http://{_host_in_url(host)}:{port}/"
    with tempfile.TemporaryDirectory(prefix="station_abm-", ignore_cleanup_errors=True) as home:
        os.environ.update(_OFFLINE, SOLARA_HOME=home, IPYTHONDIR=home)
        import_module("station_abm.scenario")  # now, so that the first visitor doesn't wait for Mesa
        reads_apart.set()
        largest_message = (MAX_PROJECT_MB + 5) * 2**20
        settings = uvicorn.Config(
            _application(),
            host,
            port,
            log_level="warning",
            ws_max_size=largest_message,
            ws_per_message_deflate=False,  # unpacking one visitor's large upload would hold up all the others
        )
        server = uvicorn.Server(settings)
        threading.Thread(target=_announce, args=(server, url, open_browser), daemon=True).start()
        _run(server, language)


def _run(server: Any, language: str | None) -> None:
    """Each tab's thread inherits what is set here."""
    from station_abm.web.language import served_language
    from station_abm.web.waiting import planner_notices, show_cause, show_stage

    served_language.set(language)
    with listening(show_stage), planner_notices(show_cause):
        server.run()


def is_a_fault(record: logging.LogRecord) -> bool:
    """Whether a record of Solara's log is worth showing.

    A tab may close while a thread sends to it. anyio then refuses the message, and Solara logs that.
    """
    if not record.exc_info:
        return True
    _, error, _ = record.exc_info
    if not isinstance(error, RuntimeError):
        return True
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    raised_in = frames[-1].f_globals["__name__"]
    return not raised_in.startswith("anyio.")


def _host_in_url(host: str) -> str:
    """A server that listens on every address is opened at this machine's own."""
    if host == "0.0.0.0":
        return "127.0.0.1"
    if host == "::":
        return "[::1]"
    if ":" in host:
        return f"[{host}]"
    return host


def _announce(server: Any, url: str, open_browser: bool) -> None:
    while not server.started:
        time.sleep(0.1)
    gc.freeze()  # or each full collection walks all the libraries, and a trainee's order waits
    print(f"The app is at {url} (Ctrl+C stops it).", flush=True)
    _announce_training()
    print(f"Projects are kept in {projects_folder()}", flush=True)
    if open_browser:
        webbrowser.open(url)
    import_module("station_abm.web.warming").warm_pages()
    gc.freeze()


def _announce_training() -> None:
    from station_abm.training.classroom import classroom, instructor_key
    from station_abm.training.database import records_path

    print(f"The instructor's key is {instructor_key()}", flush=True)
    print(f"Training records are kept in {records_path()}", flush=True)
    if not records_path().exists():  # the first trainee makes them
        return
    problem = classroom().problem
    if problem:
        print(f"Warning: {problem}", file=sys.stderr, flush=True)


def _application() -> Any:
    from solara.server.starlette import app
    from starlette.responses import FileResponse
    from starlette.routing import Route

    from station_abm.web.import_map import add_import_map
    from station_abm.web.origin import OwnOriginOnly

    add_import_map(app)
    library = str(files("plotly") / "package_data" / "plotly.min.js")
    app.routes.insert(0, Route("/plotly.min.js", lambda request: FileResponse(library)))
    return OwnOriginOnly(app)


def _free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    ports = [wanted] if wanted else _PORTS
    for port in ports:
        try:
            socket.create_server((host, port), family=family).close()
            return port
        except OSError as error:
            reason, _, _ = str(error.strerror).partition(" (while")
    cause = Text("the app can't listen here ({reason}). Give another --host or --port.", reason=reason)
    raise InputError(at(f"{host}:{port}", cause))
