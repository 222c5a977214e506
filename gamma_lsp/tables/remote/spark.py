"""Spark, through Spark Connect."""

from __future__ import annotations

import re
import socket
import threading
import uuid
from collections.abc import Iterable
from typing import Any

from pyspark.sql.connect.client.retries import DefaultPolicy
from pyspark.sql.connect.session import SparkSession

from gamma_lsp.model.problems import GammaError
from gamma_lsp.tables.dialects.spark import SPARK
from gamma_lsp.tables.remote.database import CONNECT_SECONDS, Connection, Database, Relation, Row, kind_of
from gamma_lsp.tables.remote.waiting import OnStop

_KINDS = {
    "bigint": "long",
    "(tiny|small)?int": "whole",
    r"decimal\(.*\)": "decimal",
    "float": "float",
    "double": "double",
    "boolean": "bool",
    r"date|timestamp\w*": "date",
    "string": "string",
}
# Without the second, Spark would expand ${…} inside a user's text.
_SETTINGS = {"spark.sql.session.timeZone": "UTC", "spark.sql.variable.substitute": "false"}


class Spark(Database):
    dialect = SPARK

    def __init__(self, address: str, connection: Connection) -> None:
        super().__init__(connection)
        found = re.fullmatch(r"sc://([\w.-]+|\[[0-9a-fA-F:]+\])(?::([0-9]{1,5}))?(?:/(?:;.*)?)?", address)
        if found is None:
            raise GammaError(f"The address of {self.title} should look like sc://host:15002.", "settings")
        self._address, self._host, self._port = address, found[1].strip("[]"), found[2] or "15002"
        self._lock = threading.Lock()

    def hosts(self) -> list[tuple[str, str]]:
        return [(self._host, self._port)]

    def _connect(self) -> Any:
        with self._lock:
            if not self.connection.idle:
                # The client would retry a dead server for ten minutes.
                socket.create_connection((self._host, int(self._port)), CONNECT_SECONDS).close()
                session = SparkSession(connection=self._address)
                session.client.set_retry_policies([DefaultPolicy(max_retries=2)])
                for name, value in _SETTINGS.items():
                    session.conf.set(name, value)
                self.connection.idle.append(session)
            return self.connection.idle[0]

    def execute(self, sql: str, on_stop: OnStop) -> Iterable[Row]:
        session, tag = self._connect(), uuid.uuid4().hex
        session.addTag(tag)
        on_stop(lambda: session.interruptTag(tag))
        try:
            yield from map(tuple, session.sql(sql).toLocalIterator())
        except Exception as error:
            if re.search(
                "SESSION_(CHANGED|CLOSED|NOT_FOUND)|UNAVAILABLE|NO_ACTIVE_SESSION|RETRIES_EXCEEDED", str(error)
            ):
                self.connection.idle.clear()
            raise

    def relations(self) -> tuple[str, list[Relation]]:
        [(default,)] = self.run("SELECT current_schema()")
        schemas = [name.strip("`") for name, *_ in self.run("SHOW SCHEMAS")]
        return default, [
            (schema, row[1]) for schema in schemas for row in self.run(f"SHOW TABLES IN {self.name(schema)}")
        ]

    def describe(self, relation: Relation) -> tuple[list[tuple[str, str]], str | None]:
        rows = self.run(f"DESCRIBE QUERY SELECT * FROM {self.name(*relation)}")
        return [(name, kind_of(of, _KINDS)) for name, of, _ in rows], None
