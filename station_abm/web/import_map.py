"""Gives each of the app's pages the client's modules, so that a widget can import them by name."""

from solara.server.starlette import root as solara_page
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from station_abm import client
from station_abm.web.loading import no_page_is_loading


def add_import_map(app: Starlette) -> None:
    """Makes the routes that serve Solara's page put the import map into it.

    Older browsers take an import map only before any module has loaded, so a widget can't add it later.
    """
    head = b"<head>" + client.import_map(client.all_modules()).encode()

    async def page(request: Request) -> Response:
        no_page_is_loading.clear()
        response = await solara_page(request)
        response.body = bytes(response.body).replace(b"<head>", head, 1)
        response.headers["content-length"] = str(len(response.body))
        response.headers["cache-control"] = "no-store"  # a restored tab must not run an earlier release
        return response

    for index, route in enumerate(app.routes):
        if isinstance(route, Route) and route.endpoint is solara_page:
            app.routes[index] = Route(route.path, page)
