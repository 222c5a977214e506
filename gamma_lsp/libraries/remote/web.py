"""HTTP requests: only to allowed hosts, within limits of time and size, and never the same one twice."""

from __future__ import annotations

import io
import json
import time
import weakref
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import IO, Any, TypeVar
from urllib.parse import unquote

import httpx

from gamma_lsp import __version__
from gamma_lsp.libraries.access.addresses import Address, is_url
from gamma_lsp.libraries.remote.transport import client_for
from gamma_lsp.libraries.services import services
from gamma_lsp.model.problems import Failure, GammaError
from gamma_lsp.model.work import RETRY_SECONDS, current_work
from gamma_lsp.reading.containers.encoding import served_encoding
from gamma_lsp.reading.disk import File, ending_of
from gamma_lsp.tables.remote.waiting import OnStop, streamed

T = TypeVar("T")

SECONDS = 10
"""The longest silence. A reply must also average `_SLOWEST` bytes a second after that long."""
MAX_DOWNLOAD, MAX_REPLY = 1_000_000_000, 100_000_000
_SLOWEST = 20_000
_REDIRECTS = 10


@dataclass(frozen=True)
class Call:
    address: Address
    body: str | None = None
    """With a body, it is a POST."""
    cookie: str = ""


def fetch_json(call: Call) -> Any:
    def fetch() -> Any:
        charset = _transfer(call, buffer := io.BytesIO(), MAX_REPLY)
        current_work().size += 8 * buffer.tell()
        body = buffer.getvalue()
        try:
            encoding = served_encoding([body], charset)
            return json.loads(body.decode(encoding) if encoding else body, parse_constant=lambda _: None)
        except (ValueError, RecursionError):
            raise GammaError(f"{call.address.shown} did not answer with JSON.", "bad-reply") from None

    return _once(("json", call), fetch)


def download(address: Address) -> File:
    """The file lasts as long as the object."""

    def fetch() -> File:
        ending = ending_of(_parsed(address).path)
        name = unquote(address.shown).split("://")[-1].partition("/")[2].rpartition("/")[2] or "download"
        path = services().store.scratch()
        try:
            with path.open("wb") as target:
                charset = _transfer(Call(address), target, MAX_DOWNLOAD)
                current_work().size += target.tell()
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        file = File(path, name, name, ending, charset=charset, is_fetched=True, may_echo=address.has_variables)
        weakref.finalize(file, path.unlink, missing_ok=True)
        return file

    return _once(("download", address), fetch)


def _once(key: tuple[str, Call | Address], fetch: Callable[[], T]) -> T:
    """A failure is remembered briefly too, so that a dead service costs one wait and not one for each step."""

    def attempt() -> T | Failure:
        try:
            result = fetch()
        except GammaError as error:
            if error.problem.code != "host-not-allowed":
                current_work().expire(RETRY_SECONDS)
            return Failure(error.problem, None)
        finally:
            current_work().fetched()
        return result

    work = current_work()
    # Another project has to have its own permission, so it cannot share the reply.
    project = work.folder and work.context.scope(work.folder).project.current().folder
    outcome = work.shared((*key, project), attempt)
    if isinstance(outcome, Failure):
        raise outcome.error()
    return outcome


def _parsed(address: Address) -> httpx.URL:
    try:
        url = httpx.URL(address.text)
        if is_url(address.text) and url.host:
            return url
    except (httpx.InvalidURL, ValueError):
        pass
    raise GammaError(f"“{address.shown}” is not a web address.", "bad-address")


def _require_host(address: Address, url: httpx.URL) -> None:
    description = None
    if address.has_variables and not address.spells(url.host):
        description = f"the host that “{address.shown}” leads to"
    services().require_host(url.host, _port(url), description)


def _port(url: httpx.URL) -> int:
    return url.port or {"http": 80, "https": 443}[url.scheme]


def _transfer(call: Call, target: IO[bytes], limit: int) -> str | None:
    """Writes the reply's body, and gives the charset that the server says it has."""
    work, cookies = current_work(), httpx.Cookies()
    for _ in range(_REDIRECTS + 1):
        url, who = _parsed(call.address), call.address.shown
        _require_host(call.address, url)
        services().let_typing_settle()
        work.progress(f"Fetching {who}")
        parts, started = streamed(partial(_exchange, call, cookies), SECONDS, who), time.monotonic()
        response: httpx.Response = next(parts)
        if response.is_redirect and "location" in response.headers:
            cookies.extract_cookies(response)
            call = _redirected(call, url, response)
            continue
        if not response.is_success:
            status = response.status_code
            raise GammaError(f"{who} answered {status} {httpx.codes.get_reason_phrase(status)}.", "bad-reply")
        length = response.headers.get("content-length", "")
        expected = int(length) if length.isdigit() else 0
        while max(expected, target.tell()) <= limit:
            if (block := next(parts, None)) is None:
                return response.charset_encoding
            target.write(block)
            work.progress(f"Fetching {who}", min(target.tell() / expected, 1) if expected else None)
            if time.monotonic() - started > SECONDS + target.tell() / _SLOWEST:
                raise GammaError(f"{who} is answering too slowly.", "timeout")
        raise GammaError(f"The answer of {who} is over the limit of {limit // 10**6:,} MB.", "limit")
    raise GammaError(f"{call.address.shown} redirects more than {_REDIRECTS} times.", "bad-reply")


def _redirected(call: Call, url: httpx.URL, response: httpx.Response) -> Call:
    """Credentials follow a redirect only within their origin, or from HTTP up to HTTPS on their host."""
    try:
        target = _parsed(call.address.at(str(url.join(response.headers["location"]))))
    except (httpx.InvalidURL, ValueError, GammaError):
        raise GammaError(f"{call.address.shown} redirects to something that is no address.", "bad-reply") from None
    before, after = ((each.scheme, _port(each)) for each in (url, target))
    is_trusted = target.host == url.host and (before == after or (before, after) == (("http", 80), ("https", 443)))
    if is_trusted and not target.userinfo:
        target = target.copy_with(userinfo=url.userinfo)
    call = replace(call, address=call.address.at(str(target)), cookie=call.cookie if is_trusted else "")
    return call if response.status_code in (307, 308) else replace(call, body=None)


def _exchange(call: Call, cookies: httpx.Cookies, on_stop: OnStop) -> Iterator[Any]:
    """The response, and then the blocks of its body."""
    url, method = _parsed(call.address), "GET" if call.body is None else "POST"
    headers = {"User-Agent": f"gamma-lsp/{__version__}", **({"X-Cookie": call.cookie} if call.cookie else {})}
    try:
        with client_for(url, SECONDS + 1) as client:
            on_stop(client.close)
            client.cookies = cookies
            with client.stream(method, url, content=call.body, headers=headers) as response:
                yield response
                yield from response.iter_bytes()
    except GammaError:
        raise
    except Exception as error:
        reason = call.address.cause(error, is_private=call.address.has_variables)
        code = "bad-reply" if isinstance(error, httpx.RemoteProtocolError | httpx.ReadError) else "unreachable"
        raise GammaError(f"{call.address.shown} cannot be reached: {reason}", code) from None
