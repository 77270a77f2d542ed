"""Asks Nominatim and Overpass through osmnx, with retries that are bounded and shown."""

import os
import socket
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import osmnx
import requests
from osmnx._overpass import _overpass_request  # the public functions build a graph, at 3 kB a node

from ...support.errors import InputError
from ...support.report import Report
from ..osm.overpass import Elements, failure_in

EXTRACT = "download a .osm.pbf extract of the region, as from download.geofabrik.de, and pass it with --roads"
_WAITS_S = (10, 30, 60)
_LONGEST_WAIT_S = 120
_LAST_TRY_S = 300
_CONNECT_S = 15


class _TryAgainError(Exception):
    def __init__(self, what_happened: str, after_s: int = 0) -> None:
        super().__init__(what_happened)
        self.after_s = after_s


def url_of(server: str) -> str:
    """`server` is "Nominatim" or "Overpass"."""
    url = os.environ.get(f"FIBREPLAN_{server.upper()}_URL") or getattr(osmnx.settings, f"{server.lower()}_url")
    return url.rstrip("/").removesuffix("/interpreter")


def geocode(place: str, report: Report) -> dict[str, str]:
    """The full name and the outline, as WKT, of the best match that is an area."""

    def ask() -> dict[str, str]:
        try:
            match = osmnx.geocode_to_gdf(place).iloc[0]
        except requests.RequestException:
            raise
        except (ValueError, TypeError):
            raise InputError(
                f'OpenStreetMap has no area called "{place}". Check the spelling, and name a county, district or '
                'the like with its province or country, as "Red Deer County, Alberta".'
            ) from None
        except KeyError as error:
            raise _TryAgainError(f"sent a reply without {error}") from None
        return {"name": str(match.get("display_name", place)), "outline": match.geometry.wkt}

    return _patiently("Nominatim", ask, report)


def query_overpass(query: str, report: Report) -> Elements:
    memory = f"[maxsize:{osmnx.settings.overpass_memory}]" if osmnx.settings.overpass_memory else ""
    header = osmnx.settings.overpass_settings.format(timeout=round(osmnx.settings.requests_timeout), maxsize=memory)
    return _patiently("Overpass", lambda: _overpass_request(OrderedDict(data=f"{header};{query}"))["elements"], report)


def _patiently(server: str, ask: Callable[[], Any], report: Report) -> Any:
    started, waits = time.monotonic(), list(_WAITS_S)
    while True:
        try:
            return _once(server, ask)
        except _TryAgainError as error:
            tries = len(_WAITS_S) - len(waits) + 1
            if not waits or time.monotonic() - started > _LAST_TRY_S:
                raise InputError(
                    f"{server} {error}. Gave up at try {tries}. Try again later or with a smaller place, or {EXTRACT}."
                ) from None
            wait_s = min(max(waits.pop(0), error.after_s), _LONGEST_WAIT_S)
            report.note(f"{server} {error}. Waiting {wait_s} s before try {tries + 1} of {len(_WAITS_S) + 1}")
            time.sleep(wait_s)


def _once(server: str, ask: Callable[[], Any]) -> Any:
    try:
        with _osmnx_under_control(server):
            return ask()
    except requests.ReadTimeout:
        raise _TryAgainError("did not answer in time") from None
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise _TryAgainError("broke off its reply") from None
    except (requests.RequestException, ValueError) as error:
        refusal = error.response if isinstance(error, requests.HTTPError) else None
        problem = "cannot be reached" if refusal is None else f"refused the request (HTTP {refusal.status_code})"
        raise InputError(
            f"{server} at {url_of(server).rpartition('@')[2]} {problem}. Check the network and "
            f"FIBREPLAN_{server.upper()}_URL, or {EXTRACT}."
        ) from None


@contextmanager
def _osmnx_under_control(server: str) -> Iterator[None]:
    """Left alone, osmnx retries for ever, accepts partial replies and replaces the process's name look-up."""
    settings = osmnx.settings
    ours = {
        f"{server.lower()}_url": url_of(server),
        "use_cache": False,
        "overpass_rate_limit": False,  # it would poll the server's status without end
        "doh_url_template": None,
        "requests_timeout": (_CONNECT_S, 1.1 * settings.requests_timeout),  # so that the server's own ends first
        "requests_kwargs": {**settings.requests_kwargs, "hooks": {"response": _inspector(server)}},
    }
    theirs, look_up = {key: getattr(settings, key) for key in ours}, socket.getaddrinfo
    settings.__dict__.update(ours)
    try:
        yield
    finally:
        settings.__dict__.update(theirs)
        socket.getaddrinfo = look_up


def _inspector(server: str) -> Callable[..., None]:
    """A hook that sees each reply before osmnx does, and lets only a whole one through."""

    def inspect(response: requests.Response, **_: object) -> None:
        if response.is_redirect:
            return
        if response.status_code == 429 or response.status_code >= 500:
            after = response.headers.get("Retry-After", "")
            raise _TryAgainError(f"is busy (HTTP {response.status_code})", int(after) if after.isdecimal() else 0)
        response.raise_for_status()
        try:
            reply = response.json()
        except requests.JSONDecodeError:
            reply = None
        if isinstance(reply, dict) and (failure := failure_in(reply.get("remark"))):
            raise _TryAgainError(f'could not finish ("{failure}")')
        items = reply.get("elements") if server == "Overpass" and isinstance(reply, dict) else reply
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            raise _TryAgainError("sent an empty or unreadable reply")

    return inspect
