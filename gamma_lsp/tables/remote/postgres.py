"""PostgreSQL, through psycopg."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, ClassVar

import psycopg
from psycopg.conninfo import conninfo_to_dict

from gamma_lsp.model.problems import GammaError, Problem, quoted
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.dialects.postgres import POSTGRES, dialect_for
from gamma_lsp.tables.remote.database import CONNECT_SECONDS, Connection, Database, Relation, Row
from gamma_lsp.tables.remote.waiting import OnStop

_KINDS = {
    **dict.fromkeys(("int2", "int4"), "whole"),
    **dict.fromkeys(("date", "timestamp", "timestamptz"), "date"),
    "int8": "long",
    "numeric": "decimal",
    "money": "money",
    "float4": "float",
    "float8": "double",
    "bool": "bool",
    "text": "string",
}
_SETTINGS = {"connect_timeout": CONNECT_SECONDS, "application_name": "gamma-lsp"}
_MOST_IDLE = 2
_REFUSED = {"service", "servicefile", "sslkeylogfile", "oauth_issuer"}
"""These could lead to a host that nobody checked, or write a file."""
_FILE_OPTIONS = ("passfile", "sslcert", "sslkey", "sslrootcert", "sslcrl", "sslcrldir")
_TABLES = "pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace"
_DESCRIBE = """
SELECT a.attname,
  (WITH RECURSIVE chain AS (
     SELECT typname, typbasetype FROM pg_catalog.pg_type WHERE oid = a.atttypid
     UNION ALL
     SELECT t.typname, t.typbasetype FROM pg_catalog.pg_type t JOIN chain ON t.oid = chain.typbasetype
   ) SELECT typname FROM chain WHERE typbasetype = 0),
  has_column_privilege(c.oid, a.attnum, 'SELECT'),
  c.relkind = 'r' AND NOT c.relhassubclass AND has_table_privilege(c.oid, 'SELECT')
FROM {tables} JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
WHERE n.nspname = {schema} AND c.relname = {name} ORDER BY a.attnum
"""
"""Each column's name, its type below any domains, whether it may be read, and whether the rows' places may."""


class Postgres(Database):
    dialect = POSTGRES
    advice: ClassVar = {
        "invalid byte sequence": "For SQL_ASCII, add the real encoding to the address: ?client_encoding=WIN1252"
    }

    def __init__(self, address: str, connection: Connection) -> None:
        super().__init__(connection)
        try:
            self._settings: dict[str, Any] = dict(conninfo_to_dict(address))
        except psycopg.Error:  # Its message would repeat the address, password and all.
            raise GammaError(
                f"The address of {self.title} is not valid. In a password, write % as %25.", "settings"
            ) from None
        if refused := _REFUSED.union(_FILE_OPTIONS * connection.is_confined) & set(self._settings):
            raise GammaError(f"The address of {self.title} may not have the option “{min(refused)}”.", "settings")

    def hosts(self) -> list[tuple[str, str]]:
        names = [
            self._settings.get(key) or os.environ.get(f"PG{key.upper()}", "") for key in ("host", "hostaddr", "port")
        ]
        hosts = names[0].split(",") * bool(names[0] or not names[1]) + names[1].split(",") * bool(names[1])
        return [
            ("localhost" if host[:1] in "/@" else host, port or "5432")
            for host in hosts
            for port in names[2].split(",")
        ]

    def _connect(self) -> psycopg.Connection[Any]:
        settings: dict[str, Any] = {"client_encoding": "UTF8"} | self._settings | _SETTINGS
        if self.connection.is_confined:
            settings |= dict.fromkeys(_FILE_OPTIONS, os.path.join(os.devnull, "none")) | {"gssencmode": "disable"}
        database = psycopg.connect(**settings, autocommit=True, prepare_threshold=None)
        database.execute(
            "SET default_transaction_read_only = on; SET TimeZone = 'UTC'; SET standard_conforming_strings = on"
        )
        # Only a database that does not know its own encoding needs the address to name one.
        if database.info.parameter_status("server_encoding") != "SQL_ASCII" or database.info.encoding == "ascii":
            database.execute("SET client_encoding = 'UTF8'")
        with suppress(psycopg.Error):  # Where it can, the server ends our query should this process be killed.
            database.execute("SET client_connection_check_interval = 1000")
        return database

    def execute(self, sql: str, on_stop: OnStop) -> Iterable[Row]:
        database, is_ours = self._reused() or self._connect(), True
        on_stop(lambda: database.cancel_safe(timeout=CONNECT_SECONDS) if is_ours else None)
        try:
            yield from database.cursor().stream(sql.encode(database.info.encoding))
        except BaseException:
            database.close()
            raise
        is_ours = False
        self.connection.idle.append(database)
        while len(self.connection.idle) > _MOST_IDLE:
            self.connection.idle.pop(0).close()

    def _reused(self) -> psycopg.Connection[Any] | None:
        while True:
            try:
                database: psycopg.Connection[Any] = self.connection.idle.pop()
                database.execute("")
                return database
            except IndexError:
                return None
            except psycopg.Error:  # The server has closed it meanwhile.
                database.close()

    def relations(self) -> tuple[str, list[Relation]]:
        [(default, encoding)] = self.run("SELECT current_schema(), current_setting('server_encoding')")
        self.dialect = dialect_for(encoding)
        rows = self.run(
            f"SELECT n.nspname, c.relname FROM {_TABLES} WHERE c.relkind IN ('r', 'v', 'm', 'p', 'f') "
            "AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema' ORDER BY 1, 2"
        )
        return default, [(schema, name) for schema, name in rows]

    def describe(self, relation: Relation) -> tuple[list[tuple[str, str]], str | None]:
        rows = list(
            self.run(_DESCRIBE.format(tables=_TABLES, schema=self.text(relation[0]), name=self.text(relation[1])))
        )
        hidden = [name for name, _, is_readable, _ in rows if not is_readable]
        if rows and len(hidden) == len(rows):
            raise GammaError(f"{self.title} reports: permission denied for table {relation[1]}", "database")
        if hidden:
            message = f"This user may not read {quoted(hidden)}. The table has only the other columns."
            current_work().note(Problem(message, "hidden-columns", "information"))
        columns = [(name, _KINDS.get(of, "other")) for name, of, is_readable, _ in rows if is_readable]
        return columns, "ctid" if rows and rows[0][3] else None
