"""Write one history in each form that bdiff reads, for the benchmark and the tests."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial

from bench.export import export_xml

_REVISIONS_IN_A_REPLY = 50


def records(versions: Iterable[str]) -> Iterator[dict[str, object]]:
    for number, text in enumerate(versions, 1):
        time = (datetime(2010, 1, 1) + timedelta(hours=number)).isoformat() + "Z"
        yield {
            "id": number,
            "timestamp": time,
            "user": f"Editor{number % 5}",
            "comment": f"edit {number}",
            "text": text,
        }


def json_lines(values: Iterable[object]) -> Iterator[str]:
    return (json.dumps(value, ensure_ascii=False) + "\n" for value in values)


def json_array(values: Iterable[object]) -> Iterator[str]:
    return json.JSONEncoder(indent=1).iterencode(list(values))


def json_columns(versions: Sequence[str]) -> Iterator[str]:
    """As pandas writes a table by default."""
    rows = list(records(versions))
    yield json.dumps({name: {str(k): row[name] for k, row in enumerate(rows)} for name in rows[0]})


def api_reply(rows: Sequence[dict[str, object]], format_version: int, following: object = None) -> dict[str, object]:
    """Of `action=query&prop=revisions&rvslots=main`. `following` is the id of the next revision, if there is one."""
    content = "content" if format_version == 2 else "*"
    revisions = [
        {"revid": row["id"], "user": row["user"], "timestamp": row["timestamp"]}
        | {"slots": {"main": {"contentmodel": "wikitext", content: row["text"]}}, "comment": row["comment"]}
        for row in rows
    ]
    page = {"pageid": 12, "ns": 0, "title": "Page", "revisions": revisions}
    more = {"continue": {"rvcontinue": f"20100101000000|{following}", "continue": "||"}}
    return ({"batchcomplete": True} if following is None else more) | {
        "query": {"pages": [page] if format_version == 2 else {"12": page}}
    }


def api_replies(versions: Sequence[str], format_version: int, size: int = _REVISIONS_IN_A_REPLY) -> Iterator[str]:
    rows = list(records(versions))[::-1]
    for start in range(0, len(rows), size):
        following = rows[start + size]["id"] if start + size < len(rows) else None
        yield json.dumps(api_reply(rows[start : start + size], format_version, following))


def table(versions: Iterable[str], separator: str = ",") -> Iterator[str]:
    for number, record in enumerate(records(versions)):
        writer = csv.writer(line := io.StringIO(), delimiter=separator)
        writer.writerows([record.keys()] * (number == 0) + [record.values()])
        yield line.getvalue()


# By the name of a file. The first is the one that the others are compared with.
FORMS: dict[str, Callable[[Sequence[str]], Iterable[str]]] = {
    "strings.jsonl": json_lines,
    "objects.jsonl": lambda versions: json_lines(records(versions)),
    "strings.json": json_array,
    "objects.json": lambda versions: json_array(records(versions)),
    "columns.json": json_columns,
    "replies-1.json": partial(api_replies, format_version=1),
    "replies-2.json": partial(api_replies, format_version=2),
    "table.csv": table,
    "table.tsv": partial(table, separator="\t"),
    "export.xml": export_xml,
}
