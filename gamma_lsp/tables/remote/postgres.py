"""PostgreSQL, through psycopg."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from gamma_lsp.model.problems import GammaError
from gamma_lsp.tables.dialects.postgres import POSTGRES
from gamma_lsp.tables.remote.database import CONNECT_SECONDS, Connection, Database, Relation, Row
from gamma_lsp.tables.remote.waiting import OnStop

_KINDS = {
    **dict.fromkeys(("int2", "int4"), "whole"),
    **dict.fromkeys(("date", "timestamp", "timestamptz"), "date"),
    "int8": "long",
    "numeric": "decimal",
    "float4": "float",
    "float8": "double",
    "bool": "bool",
    "text": "string",
}
_SETTINGS = {"connect_timeout": CONNECT_SECONDS, "application_name": "gamma-lsp", "client_encoding": "UTF8"}
_MOST_IDLE = 2
_REFUSED = {"service", "servicefile", "sslkeylogfile", "oauth_issuer"}
"""These could lead to a host that nobody checked, or write a file."""
_TABLES = "pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace"


class Postgres(Database):
    dialect = POSTGRES

    def __init__(self, address: str, connection: Connection) -> None:
        super().__init__(connection)
        try:
            self._settings: dict[str, Any] = dict(conninfo_to_dict(address))
        except psycopg.Error:  # Its message would repeat the address, password and all.
            raise GammaError(
                f"The address of {self.title} is not valid. In a password, write % as %25.", "settings"
            ) from None
        if refused := _REFUSED & set(self._settings):
            raise GammaError(f"The address of {self.title} may not have the option “{min(refused)}”.", "settings")

    def hosts(self) -> list[tuple[str, str]]:
        """Every host that the address can lead to, with its port."""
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
        settings: dict[str, Any] = self._settings | _SETTINGS
        database = psycopg.connect(**settings, autocommit=True, prepare_threshold=None)
        database.execute(
            "SET default_transaction_read_only = on; SET TimeZone = 'UTC'; SET standard_conforming_strings = on"
        )
        with suppress(psycopg.Error):  # Where it can, the server ends our query should this process be killed.
            database.execute("SET client_connection_check_interval = 1000")
        return database

    def execute(self, sql: str, on_stop: OnStop) -> Iterable[Row]:
        database, is_ours = self._reused() or self._connect(), True
        on_stop(lambda: database.cancel_safe(timeout=CONNECT_SECONDS) if is_ours else None)
        try:
            yield from database.cursor().stream(sql.encode())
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
        [(default,)] = self.run("SELECT current_schema()")
        rows = self.run(
            f"SELECT n.nspname, c.relname FROM {_TABLES} WHERE c.relkind IN ('r', 'v', 'm', 'p', 'f') "
            "AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema' ORDER BY 1, 2"
        )
        return default, [(schema, name) for schema, name in rows]

    def describe(self, relation: Relation) -> tuple[list[tuple[str, str]], str | None]:
        rows = list(
            self.run(
                f"SELECT a.attname, b.typname, c.relkind = 'r' AND NOT c.relhassubclass FROM {_TABLES} "
                "JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped "
                "JOIN pg_catalog.pg_type t ON t.oid = a.atttypid "
                "JOIN pg_catalog.pg_type b ON b.oid = COALESCE(NULLIF(t.typbasetype, 0), t.oid) "
                f"WHERE n.nspname = {self.text(relation[0])} AND c.relname = {self.text(relation[1])} ORDER BY a.attnum"
            )
        )
        return [(name, _KINDS.get(of, "other")) for name, of, _ in rows], "ctid" if rows and rows[0][2] else None
