"""A `database` source: its schemas and tables as members."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Iterable
from functools import partial
from importlib import import_module
from pathlib import Path

from gamma_lsp.libraries.access.addresses import Address
from gamma_lsp.libraries.locating import locate
from gamma_lsp.libraries.services import services
from gamma_lsp.model.members import Member, Provider, Site
from gamma_lsp.model.problems import GammaError, missing_extra, not_found
from gamma_lsp.model.spelling import nearest
from gamma_lsp.model.values import Table
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import check_readable, fingerprint
from gamma_lsp.tables.remote.database import Connection, Database, Relation
from gamma_lsp.tables.remote.embedded import DuckFile, SQLite
from gamma_lsp.tables.table import PlanTable

DEFAULT_SECONDS = 30

_FILES = {"sqlite": SQLite, "duckdb": DuckFile}
_SERVERS = {"postgresql": ("postgres", "Postgres"), "postgres": ("postgres", "Postgres"), "sc": ("spark", "Spark")}
"""By the scheme of the address: the extra, which is also the module, and the class."""
_NAMING_VARIABLES = ("PGHOST", "PGHOSTADDR", "PGPORT", "PGUSER", "PGDATABASE", "PGOPTIONS")
_DRIVER_LOGS = ("psycopg", "pyspark", "grpc", "SQLQueryContextLogger", "DataFrameQueryContextLogger")
"""They would repeat parts of the address."""


def open_database(name: str, address: Address, folder: Path, seconds: float) -> Provider:
    scheme = address.text.partition(":")[0]
    services().confinement.hide_variables_from_drivers()
    # A driver's messages repeat the host, the user and the database, but never the password.
    is_private = address.has_variables_beyond_password or (
        scheme in _SERVERS and any(map(os.getenv, _NAMING_VARIABLES))
    )
    connection = Connection(
        f"The database “{name}”",
        seconds,
        partial(address.cause, is_private=is_private),
        services().connections.setdefault(address.text, []),
        is_confined=bool(services().confinement.folder),
    )
    database: Database
    if scheme in _FILES:
        database = _FILES[scheme](_database_file(address, folder), connection)
    elif scheme in _SERVERS:
        database = _server(*_SERVERS[scheme], address, connection)
        for host, port in database.hosts():
            is_named = not is_private or address.spells(host)
            services().require_host(host, port, None if is_named else f"the host of the database “{name}”")
        current_work().fetched()
    else:
        raise GammaError(
            f"The address of “{name}” should start with sqlite:, duckdb:, postgresql:// or sc://.", "settings"
        )
    default, relations = database.relations()
    return Schema(database, relations, default, is_top=True)


def file_name_in(address: str) -> str | None:
    """The file that a database's address names, as in sqlite:a.db, sqlite:///home/a.db or sqlite:///C:/a.db."""
    scheme, _, rest = address.partition(":")
    return re.sub(r"^//(?:/(?=[A-Za-z]:))?", "", rest) if scheme in _FILES else None


def _database_file(address: Address, folder: Path) -> Path:
    file = locate(folder, file_name_in(address.text) or "", address.written if address.has_variables else None)
    check_readable(file)
    # The engines open these beside the file, and SQLite writes to one even when it only reads.
    beside = {ending: Path(f"{os.path.realpath(file.path)}{ending}") for ending in ("-wal", ".wal", "-shm", "-journal")}
    current_work().watch(lambda: any(map(os.path.islink, beside.values())))
    for ending, path in beside.items():
        if os.path.islink(path):
            raise GammaError(f"“{file.name}{ending}” is a link, so the database is not opened.", "unreadable-file")
    # Until a checkpoint, changes are only in the log. A reader may make an empty one.
    logs = beside["-wal"], beside[".wal"]
    current_work().watch(lambda: [found[::2] for log in logs if (found := fingerprint(log)) and found[2]])
    return file.path


def _server(extra: str, kind: str, address: Address, connection: Connection) -> Database:
    try:
        module = import_module(f"gamma_lsp.tables.remote.{extra}")
    except ImportError:
        raise missing_extra("This source", extra) from None
    for name in _DRIVER_LOGS:
        logging.getLogger(name).handlers, logging.getLogger(name).propagate = [logging.NullHandler()], False
    database: Database = getattr(module, kind)(address.text, connection)
    return database


class Schema(Provider):
    """At the top, the default schema's tables stand beside the schemas."""

    def __init__(self, database: Database, relations: list[Relation], name: str, is_top: bool = False) -> None:
        self.database, self.relations, self.name, self.is_top = database, relations, name, is_top

    def __str__(self) -> str:
        return "database" if self.is_top else f"schema “{self.name}”"

    def members(self) -> Iterable[Member]:
        tables = [name for schema, name in self.relations if schema == self.name]
        yield from (Member(name, "A table.", lambda _, name=name: self._table(name)) for name in tables)
        for name in dict.fromkeys(schema for schema, _ in self.relations if self.is_top and schema not in tables):
            yield Member(name, "A schema.", lambda _, name=name: Schema(self.database, self.relations, name))

    def explain(self, name: str, site: Site) -> GammaError:
        meant = nearest(name, (member.name for member in self.members()))
        return not_found(f"The {self} has no table “{name}”.", "unknown-member", meant)

    def _table(self, name: str) -> Table:
        return PlanTable(
            self.database.scan((self.name, name)), services().executor, (f"{self.database.title} runs its queries.",)
        )
