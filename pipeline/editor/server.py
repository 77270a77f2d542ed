"""Serves an editor to one browser on this machine."""

import json
import secrets
import traceback
from typing import Any

import folium
from flask import Flask, Response, abort, request
from pydantic import ValidationError
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from ..support.errors import FibreplanError, InputError
from .commands import Order
from .session import ConflictError, Session
from .view import comparison_page, current_report, editor_page, page_update, roads_in, status

_LOOPBACK = "127.0.0.1"
_MOST_BYTES = 200_000
_THREADS = 8
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: https:; "
        "connect-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
    ),
    "Referrer-Policy": "strict-origin",  # a base map's server must not see the token
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Server:
    """It takes its port at once, so that one which is in use is known before the roads are read."""

    def __init__(self, port: int) -> None:
        self._token = secrets.token_urlsafe(24)
        self._app = Flask(__name__, static_folder=None)
        try:
            self._server: Any = create_server(
                self._app, host=_LOOPBACK, port=port, threads=_THREADS, max_request_body_size=_MOST_BYTES
            )
        except OSError as error:
            raise InputError(f"Port {port} cannot be used ({error.strerror}). Give another with --port.") from None
        self._hosts = [f"{name}:{self._server.effective_port}" for name in (_LOOPBACK, "localhost")]
        self.address = f"http://{self._hosts[0]}/?token={self._token}"

    def serve(self, session: Session) -> None:
        """Answer requests until Ctrl-C, or until `close`."""
        self._app.before_request(self._admit)
        self._app.after_request(_with_headers)
        self._app.register_error_handler(Exception, _refusal)
        _add_routes(self._app, session)
        try:
            self._server.run()
        except (OSError, ValueError):
            if self._server.accepting:  # else another thread has closed its socket
                raise

    def close(self) -> None:
        self._server.close()

    def _admit(self) -> None:
        """Another site can make a browser ask, by a form or by a name that it points here."""
        host = request.headers.get("Host", "").lower()
        if host not in self._hosts and f"{host}:80" not in self._hosts:
            abort(403, "The editor answers only at the address that it printed.")
        if request.origin not in (None, f"http://{host}"):
            abort(403, "The editor answers only its own page.")
        if not secrets.compare_digest(request.args.get("token", "").encode(), self._token.encode()):
            abort(403, "Open the whole address that `fibreplan edit` printed. It is new each time.")


def _add_routes(app: Flask, session: Session) -> None:
    @app.get("/")
    def page() -> str:
        return _markup(editor_page(session))

    @app.get("/compare")
    def compare() -> str:
        return _markup(comparison_page(session, request.args.get("a", ""), request.args.get("b", "")))

    @app.get("/report")
    def report() -> Response:
        return Response(current_report(session, request.args.get("paper", "a4")), mimetype="application/pdf")

    @app.get("/status")
    def progress() -> Response:
        return _json(status(session))

    @app.get("/design")
    def design() -> Response:
        return _json(page_update(session))

    @app.get("/roads")
    def roads() -> Response:
        bounds = [request.args.get(side, 1e3, float) for side in ("west", "south", "east", "north")]
        if not all(abs(degrees) < 1e3 for degrees in bounds):
            abort(400, "Give west, south, east and north in degrees.")
        return _json(roads_in(session, bounds))

    @app.post("/do")
    def carry_out() -> Response:
        session.carry_out(Order.model_validate_json(request.get_data()))
        return design()

    @app.post("/stop")
    def stop() -> Response:
        session.interrupt()
        return progress()


def _markup(page: folium.Map) -> str:
    return page.get_root().render()


def _json(content: object, code: int = 200) -> Response:
    return Response(json.dumps(content, separators=(",", ":"), allow_nan=False), code, mimetype="application/json")


def _with_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


def _refusal(error: Exception) -> Response:
    """Say in plain text what went wrong."""
    if isinstance(error, HTTPException):
        return Response(error.description, error.code, mimetype="text/plain")
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        field = next((step for step in reversed(first["loc"]) if isinstance(step, str)), "The request")
        return Response(f"{field}: {first['msg']}.", 400, mimetype="text/plain")
    if isinstance(error, FibreplanError):
        return Response(str(error), 409 if isinstance(error, ConflictError) else 422, mimetype="text/plain")
    traceback.print_exception(error)
    return Response(f"That failed, which is a bug in Fibreplan: {error!r}", 500, mimetype="text/plain")
