"""The review page's routes, and the guards that keep other programs and web pages away from them.

Every address starts with the token. A cookie would not do, since browsers send it to every port of a host. Files are
named by number, so no request can reach a path that was not given on the command line.
"""

from __future__ import annotations

import base64
import hmac
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib.resources import files
from pathlib import PurePath
from typing import Any

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException
from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server

from redactlint.batch.decisions_file import decision_from
from redactlint.decisions import Decision
from redactlint.errors import RedactlintError, UsageError, cause, said_of
from redactlint.review import page_work, views
from redactlint.review.checking import ReviewedFile
from redactlint.review.items import Item
from redactlint.review.review import Review
from redactlint.review.workspace import TYPED_LIST, UPLOADED_LISTS

_HOST = "127.0.0.1"
_LARGEST_REQUEST_BYTES = 64 << 20
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class _UnloggedRequests(WSGIRequestHandler):
    def handle(self) -> None:
        with suppress(OSError):  # Ctrl-C closes a connection that has just been accepted.
            super().handle()

    def log(self, *_: Any) -> None:
        """A log of requests would hold the token."""


def listen(port: int) -> socket.socket:
    """Port 0 takes any that is free."""
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        raise UsageError(f"cannot listen on port {port}: {cause(error).partition(' (')[0]}") from None


def server_for(review: Review, listening: socket.socket) -> tuple[BaseWSGIServer, str]:
    """The server, which is not started yet, and the page's address."""
    port, token = listening.getsockname()[1], secrets.token_urlsafe(32)
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _LARGEST_REQUEST_BYTES
    _guard(app, f"{_HOST}:{port}", token)
    _Routes(review).add_to(app, f"/{token}/")
    server = make_server(_HOST, port, app, threaded=True, request_handler=_UnloggedRequests, fd=listening.fileno())
    return server, f"http://{_HOST}:{port}/{token}/"


def _guard(app: Flask, host: str, token: str) -> None:
    @app.before_request
    def admit() -> None:
        given, origin = request.path.split("/")[1], request.headers.get("Origin")
        own_origin = origin == f"http://{host}" or (origin is None and request.method in ("GET", "HEAD"))
        has_token = hmac.compare_digest(given.encode(errors="replace"), token.encode())
        if not (has_token and own_origin and request.headers.get("Host") == host):
            abort(403)

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(Exception)
    def explain(error: Exception) -> tuple[Response, int]:
        if isinstance(error, HTTPException):
            return jsonify(error=error.name.lower()), error.code or 400
        return jsonify(error=said_of(error)), 400 if isinstance(error, RedactlintError) else 500


class _Routes:
    def __init__(self, review: Review) -> None:
        self._review = review
        shipped = (files("redactlint.review") / "static").iterdir()
        self._assets = {each.name: each.read_bytes() for each in shipped if PurePath(each.name).suffix in _TYPES}

    def add_to(self, app: Flask, root: str) -> None:
        review, page = self._review, "files/<int:file>/pages/<int(min=1):page>"
        routes: dict[str, Any] = {
            "GET ": partial(self.asset, "index.html"),
            "GET static/<name>": self.asset,
            "GET overview": partial(views.overview, review),
            "GET settings": partial(views.settings, review),
            "GET files/<int:file>": lambda file: views.file_view(review, self._file(file)),
            f"GET {page}": lambda file, page: views.page_view(review, self._file(file, page), page),
            f"GET {page}/picture": self.picture,
            f"GET {page}/comparison": self.comparison,
            "GET results": self.results,
            f"POST {page}/items/<item>/hidden": lambda file, page, item: {"text": self._item(file, page, item).hidden},
        }
        changes: dict[str, Callable[..., None]] = {
            f"{page}/items/<item>": self.decide,
            page: self.add,
            "files/<int:file>/afresh": lambda file: review.start_afresh(self._file(file)),
            "undo": review.undo,
            "settings": self.choose,
            "repair": review.start_repair,
        }
        routes |= {f"POST {path}": partial(self._overview_after, change) for path, change in changes.items()}
        for route, view in routes.items():
            method, path = route.split(" ")
            app.add_url_rule(root + path, route, view, methods=[method], provide_automatic_options=False)

    def asset(self, name: str) -> Response:
        if name not in self._assets:
            abort(404)
        return Response(self._assets[name], mimetype=_TYPES[PurePath(name).suffix])

    def picture(self, file: int, page: int) -> views.View:
        return views.picture_view(self._review.in_worker(partial(page_work.picture, self._file(file).task, page)))

    def comparison(self, file: int, page: int) -> views.View:
        repair = self._review.repair
        if not (repair and file < len(repair.files) and (copy := repair.files[file].copy)):
            abort(404)
        task = replace(repair.files[file].task, decisions=())
        compare = partial(page_work.comparison, task, replace(task, source=copy), page)
        before, after, changed = self._review.in_worker(compare)
        return {"before": views.picture_view(before), "after": views.picture_view(after), "changed": changed}

    def results(self) -> views.View:
        repair = self._review.repair
        return views.results(repair) if repair and repair.finished else abort(404)

    def decide(self, file: int, page: int, item: str) -> None:
        chosen, sent = self._item(file, page, item), _body()
        choice = _decision(sent, page, chosen.boxes[0]) if sent.get("action") else None
        self._review.decide(self._file(file), chosen, choice, for_all=sent.get("all") is True)

    def add(self, file: int, page: int) -> None:
        sent = _body()
        self._review.add(self._file(file, page), _decision(sent, page, sent.get("bbox")))

    def choose(self) -> None:
        sent = _body()
        typed = str(sent.get("typed") or "")
        lists = {TYPED_LIST: typed.encode(errors="replace") if typed.strip() else None}
        if "uploaded" in sent:  # null takes the uploaded list away
            lists |= dict.fromkeys(UPLOADED_LISTS) | (_upload(sent["uploaded"]) if sent["uploaded"] else {})
        self._review.choose(str(sent.get("policy")), lists)

    def _overview_after(self, change: Callable[..., None], **arguments: Any) -> views.View:
        change(**arguments)
        return views.overview(self._review)

    def _file(self, number: int, page: int = 1) -> ReviewedFile:
        known = self._review.check.files
        if number >= len(known):
            abort(404)
        if (checked := known[number].checked) and not checked.report.error and page > checked.report.pages:
            abort(404)
        return known[number]

    def _item(self, file: int, page: int, item: str) -> Item:
        for each in self._review.items_on(self._file(file, page), page):
            if views.id_of(each) == item:
                return each
        raise UsageError("the page has been checked again meanwhile, so look at it again")


def _body() -> dict[str, Any]:
    return sent if isinstance(sent := request.get_json(), dict) else abort(400)


def _decision(sent: dict[str, Any], page: int, box: Any) -> Decision:
    own = {key: sent[key] for key in ("action", "label", "reason") if key in sent}
    try:
        return decision_from(own | {"page": page, "bbox": list(box) if isinstance(box, tuple) else box}, "the decision")
    except ValueError as error:
        raise UsageError(str(error)) from None


def _upload(sent: Any) -> dict[str, bytes | None]:
    """Only the ending of the file's own name is used."""
    try:
        suffix, data = PurePath(sent["name"]).suffix.lower(), base64.b64decode(sent["data"], validate=True)
    except (LookupError, TypeError, ValueError):
        abort(400)
    for name in UPLOADED_LISTS:
        if PurePath(name).suffix == suffix:
            return {name: data}
    raise UsageError("save the list as .xlsx, .csv or .txt first")
