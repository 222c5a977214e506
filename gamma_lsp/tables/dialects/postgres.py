"""PostgreSQL 13 or later. Texts are compared by code point, whatever the database's collation."""

from __future__ import annotations

from gamma_lsp.tables.dialects.base import Dialect

_REAL = "DOUBLE PRECISION"
_FOLD = r"""LOWER(REGEXP_REPLACE(NORMALIZE(_0, NFD), '[\u0300-\u036f]', '', 'g')) COLLATE "C" """

TEMPLATES = {
    "read_float": f"NULLIF(CAST(CAST(_0 AS TEXT) AS {_REAL}), 'NaN')",
    "read_decimal": f"NULLIF(CAST(_0 AS {_REAL}), 'NaN')",
    "read_date": "CASE WHEN ISFINITE(_0) THEN CAST(_0 AS TIMESTAMP) END",
    "finite": f"CASE WHEN ABS(_0) < CAST('Infinity' AS {_REAL}) THEN _0 END",
    "mod": "_0 - _1 * FLOOR(_0 / _1)",
    "pow": "CASE WHEN (_0 > 0 OR (_0 = 0 AND _1 >= 0) OR (_0 < 0 AND _1 = FLOOR(_1))) THEN POWER(_0, _1) END",
    "round": "SIGN(_0) * FLOOR(ABS(_0) + 0.5)",
    "fold": _FOLD,
    "exact": '_0 COLLATE "C"',
    "trim": "BTRIM(_0, _1)",
    "contains": "STRPOS(_0, _1) > 0",
    "starts": "LEFT(_0, LENGTH(_1)) = _1",
    "ends": "RIGHT(_0, LENGTH(_1)) = _1",
    **{name: f"CAST(EXTRACT({name} FROM _0) AS INT)" for name in ("year", "month", "day")},
    "weekday": "CAST(EXTRACT(ISODOW FROM _0) AS INT)",
    "days_between": f"CAST(EXTRACT(EPOCH FROM _0 - _1) AS {_REAL}) / 86400",
    "sum": f"SUM(CAST(_0 AS {_REAL}))",
    "average": f"AVG(CAST(_0 AS {_REAL}))",
    "median": "PERCENTILE_CONT(0.5) WITHIN GROUP (ORDER BY _0)",
    "min_bool": "BOOL_AND(_0)",
    "max_bool": "BOOL_OR(_0)",
    "any_bool": "BOOL_OR(_0)",
    "join_texts": "STRING_AGG(_0, ', ' ORDER BY _1)",
    "nth": "NTH_VALUE(_0, CAST(_1 AS INT))",
}

POSTGRES = Dialect("postgres", {"number": _REAL, "text": "TEXT", "bool": "BOOLEAN", "date": "TIMESTAMP"}, TEMPLATES)
