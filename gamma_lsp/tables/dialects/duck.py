"""DuckDB, the embedded engine. It spells every primitive."""

from __future__ import annotations

from gamma_lsp.model.periods import UNITS
from gamma_lsp.tables.dialects.base import Dialect

_IN_RANGE = "BETWEEN TIMESTAMP '0001-01-01' AND TIMESTAMP '9999-12-31 23:59:59.999999'"
_SHIFTED = "TRY(_0 + TO_SECONDS(FLOOR(_1 * 86400 + 0.5)))"
_PARSED = "TRY_STRPTIME(_0, _1)"
_BARE = "STRIP_ACCENTS(_0)"
_CAPITAL = "lambda word: UPPER(word[1]) || word[2:]"
_ITEM_MEASURES = {
    "sum": "fsum",
    "average": "favg",
    "min": "min",
    "max": "max",
    "median": "median",
    "deviation": "stddev_samp",
}

TEMPLATES = {
    **{f"let{n}": f"LIST_EXTRACT(LIST_TRANSFORM([_0], lambda v{n}: _1), 1)" for n in range(6)},
    **{f"named{n}": f"v{n}" for n in range(6)},
    "finite": "CASE WHEN ISFINITE(_0) THEN _0 END",
    "read_float": "CASE WHEN ISFINITE(_0) THEN CAST(CAST(_0 AS TEXT) AS DOUBLE) END",
    "read_date": f"CASE WHEN TRY_CAST(_0 AS TIMESTAMP) {_IN_RANGE} THEN TRY_CAST(_0 AS TIMESTAMP) END",
    "mod": "CASE WHEN _0 % _1 * SIGN(_1) < 0 THEN _0 % _1 + _1 ELSE _0 % _1 END",
    "pow": "POWER(_0, _1)",
    "round": "ROUND(_0)",
    "fold": "LOWER(STRIP_ACCENTS(_0))",
    "trim": "TRIM(_0, _1)",
    "trim_part": (  # Without a set of characters it is four times as fast, and takes all spaces but these three.
        "CASE WHEN CONTAINS(_2, CHR(9)) OR CONTAINS(_2, CHR(10)) OR CONTAINS(_2, CHR(13)) "
        "THEN TRIM(_0, _1) ELSE TRIM(_0) END"
    ),
    "contains": "CONTAINS(_0, _1)",
    "starts": "STARTS_WITH(_0, _1)",
    "ends": "ENDS_WITH(_0, _1)",
    "matches": "REGEXP_FULL_MATCH(_0, _1)",
    "remove": "REGEXP_REPLACE(_0, _1, '')",
    "similarity": "JARO_WINKLER_SIMILARITY(_0, _1)",
    "parse_number": "TRY_CAST(_0 AS DOUBLE)",
    "format": "FORMAT(_0, _1)",
    "number_text": (
        "CASE WHEN _0 = FLOOR(_0) AND ABS(_0) < 9007199254740992 THEN CAST(CAST(_0 AS BIGINT) AS TEXT) "
        "ELSE PRINTF('%.15g', CAST(_0 AS DOUBLE)) END"
    ),
    "date_text": (r"REGEXP_REPLACE(STRFTIME(_0, '%Y-%m-%d %H:%M:%S.%f'), '( 00:00:00)?\.000000$', '')"),
    "year": "YEAR(_0)",
    "month": "MONTH(_0)",
    "day": "DAY(_0)",
    "weekday": "ISODOW(_0)",
    "strftime": "STRFTIME(_0, _1)",
    "strptime": f"CASE WHEN {_PARSED} {_IN_RANGE} THEN {_PARSED} END",
    "add_days": f"CASE WHEN {_SHIFTED} {_IN_RANGE} THEN {_SHIFTED} END",
    "days_between": "CAST(EPOCH_US(_0) - EPOCH_US(_1) AS DOUBLE) / 86400000000",
    "make_date": (
        "TRY(MAKE_TIMESTAMP(CAST(_0 AS BIGINT), CAST(_1 AS BIGINT), CAST(_2 AS BIGINT), "
        "CAST(_3 AS BIGINT), CAST(_4 AS BIGINT), CAST(_5 AS DOUBLE)))"
    ),
    "sum": "FSUM(_0)",
    "whole_sum": "CAST(SUM(_0) AS DOUBLE)",
    "average": "FAVG(_0)",
    "nth_largest": "LIST_EXTRACT(ARG_MAX(_0, _0, _1), _1)",
    "nth_smallest": "LIST_EXTRACT(ARG_MIN(_0, _0, _1), _1)",
    "as_long": "CAST(_0 AS BIGINT)",
    "starts_like": "_0 ILIKE _1",
    "mixed": "XOR(_0, _0 >> 15)",
    "low_bits": "_0 & 2147483647",
    "median": "MEDIAN(CAST(_0 AS DOUBLE))",
    "min_text": "ARG_MIN(_0, ROW(LOWER(STRIP_ACCENTS(_0)), _0))",
    "max_text": "ARG_MAX(_0, ROW(LOWER(STRIP_ACCENTS(_0)), _0))",
    "any": "ANY_VALUE(_0)",
    "join_texts": "STRING_AGG(_0, _1 ORDER BY _2)",
    "items_in_window": "LIST(_0)",
    "nth": "NTH_VALUE(_0, CAST(_1 AS BIGINT))",
    "first": "ARG_MIN_NULL(_0, _1)",
    "last": "ARG_MAX_NULL(_0, _1)",
    "quantile": "QUANTILE_CONT(CAST(_0 AS DOUBLE), _1)",
    "quartile": "LIST_EXTRACT(QUANTILE_CONT(CAST(_0 AS DOUBLE), [0.25, 0.5, 0.75]), _1)",
    "any_measure_in_window": "",
    "sort_key": "",
    "fill_down": "LAST_VALUE(_0 IGNORE NULLS)",
    "numbers": "(SELECT range AS c0 FROM RANGE(_0))",
    "explode": "UNNEST(_0)",
    "explode_places": "GENERATE_SUBSCRIPTS(_0, 1)",
    "truncate": "TRUNC(_0)",
    **{name: f"{name.upper()}(_0)" for name in ("hour", "minute", "quarter", "week")},
    "day_of_year": "DAYOFYEAR(_0)",
    **{f"start_of_{unit}": f"DATE_TRUNC('{unit}', _0)" for unit in UNITS},
    "add_months": "_0 + TO_MONTHS(_1)",
    "position": "STRPOS(_0, _1)",
    "split": "STRING_SPLIT(_0, _1)",
    "regex_search": "REGEXP_MATCHES(_0, _1)",
    "regex_extract": "REGEXP_EXTRACT(_0, _1, _2)",
    **dict.fromkeys(("regex_replace", "replace_runs"), "REGEXP_REPLACE(_0, _1, _2, 'g')"),
    "title_case": (  # Cutting at spaces is three times as fast, where that comes to the same.
        "CASE WHEN REGEXP_FULL_MATCH(_0, '(?:[\\pL\\pN]*[,.]?(?: |$))*') "
        f"THEN ARRAY_TO_STRING(LIST_TRANSFORM(STRING_SPLIT(LOWER(_0), ' '), {_CAPITAL}), ' ') "
        f"ELSE ARRAY_TO_STRING(LIST_TRANSFORM(REGEXP_EXTRACT_ALL(LOWER(_0), _1), {_CAPITAL}), '') END"
    ),
    "without_accents": f"CASE WHEN STRLEN({_BARE}) = LENGTH({_BARE}) THEN {_BARE} ELSE TRANSLATE({_BARE}, _1, _2) END",
    "item": "LIST_EXTRACT(_0, _1)",
    "items_from": "LIST_SLICE(_0, _1, 2000000000)",
    "items_until": "LIST_SLICE(_0, 1, _1)",
    "items_joined": "LIST_AGGREGATE(_0, 'string_agg', _1)",
    "items_count": "LEN(_0)",
    "items_reversed": "LIST_REVERSE(_0)",
    "items_contain": "LIST_POSITION(_0, _1) IS NOT NULL",
    "items_distinct": "LIST_FILTER(_0, lambda item, place: LIST_POSITION(_0, item) = place)",
    "items_quantile": "LIST_AGGREGATE(CAST(_0 AS DOUBLE[]), 'quantile_cont', _1)",
    **{f"items_{name}": f"LIST_AGGREGATE(_0, '{function}')" for name, function in _ITEM_MEASURES.items()},
    **{f"items_mapped{n}": f"LIST_TRANSFORM(_0, lambda item{n}: _1)" for n in range(4)},
    **{f"items_filtered{n}": f"LIST_FILTER(_0, lambda item{n}: _1)" for n in range(4)},
    **{f"each_item{n}": f"item{n}" for n in range(4)},
}

DUCKDB = Dialect(
    "duckdb", {"number": "DOUBLE", "text": "TEXT", "bool": "BOOLEAN", "date": "TIMESTAMP"}, TEMPLATES, keeps_order=True
)
