"""For each parser that the fuzzer tries: a sound input, pieces of its syntax, and the call that reads it."""

import csv
import difflib
import io
import json
import quopri
import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import bdiff
from bdiff.delta import apply_patch, make_patch, make_patch_from_signature, make_signature
from bdiff.report import as_html, as_json, as_text, as_unified, view_of_change
from bdiff.stream.io.inputs import Input
from bdiff.stream.mediawiki.pages import SplitExport, parse_page
from bdiff.stream.options import Options
from bdiff.stream.records.times import readings_of
from bench.export import export_xml
from bench.generated import Writer

_MAX_SIZE = 1 << 26
_EXTREMES = b"\0", b"\xff" * 4, b"\xff" * 9, b"\x7f\xff\xff\xff", b"\x80", b"\x01\0\0\0", b"\x00\x01"
_TIMES = (
    "2021-03-05T14:15:00+01:00",
    "5 Mar 2021 02:15 PM",
    "Fri Mar 05 2021 10:00:00 GMT+0100 (CET)",
    "03/05/21 9:30",
    "1614953700",
)


class Target(NamedTuple):
    data: bytes
    tokens: Sequence[bytes]
    read: Callable[[bytes], object]


def _tokens(syntax: str) -> list[bytes]:
    return [
        *syntax.encode().split(b"~"),
        b"\n",
        b"\r\n",
        b" ",
        b"9",
        b"0",
        b"-",
        b"\0",
        b"\xff",
        "٣²é".encode(),
        b"9" * 19,
    ]


def _texts(pick: random.Random) -> list[str]:
    texts = Writer(pick.randrange(9), vocabulary=99).history(pick.randint(2, 4), pick.choice([9, 300]))
    return [text[:400].replace("e ", "e\n").replace("t ", 't "é", ') for text in texts]


def _binary(reader: str, pick: random.Random) -> Target:
    size = pick.choice([0, 30, 1000, 20_000])
    old = pick.choice(
        [pick.randbytes(size), Writer(pick.randrange(99)).prose(size).encode(), bytes(size), b"ab" * size]
    )
    starts = (pick.randint(0, len(old)) for _ in range(pick.randint(0, 20)))
    new = b"".join(old[at : at + pick.randint(0, size)] + b"new words " * pick.randint(0, 3) for at in starts)
    kind = {"hash": pick.choice(["blake2", "md4"]), "rollsum": pick.choice(["rabinkarp", "rollsum"])}
    data, given = make_signature(old, block_size=pick.choice([1, 7, 64, 700]), **kind), pick.choice([bytes, io.BytesIO])
    if reader == "signature":
        form = pick.choice(["rdiff", "vcdiff"])
        return Target(data, _EXTREMES, lambda mutant: make_patch_from_signature(given(mutant), new, format=form))
    if reader == "delta":
        data = pick.choice([make_patch_from_signature(data, new, format="rdiff"), make_patch(old, new, format="rdiff")])
    else:
        data = make_patch(old, new, **pick.choice([{}, {"format": "rfc3284"}, {"compress": True}]))
    return Target(data, _EXTREMES, lambda mutant: apply_patch(old, given(mutant), max_size=_MAX_SIZE))


def _patch(pick: random.Random) -> Target:
    def read(mutant: bytes) -> None:
        for change in bdiff.read_patch(io.BytesIO(mutant), max_version_size=limit):
            view = view_of_change(change)
            (
                as_text(view),
                as_text(view, side_by_side=True, color=True),
                as_json(view),
                as_html(view),
                as_unified(change),
            )

    headers = [
        "diff --git a/f g b/f g\nindex 1111111..2222222 100644\n",
        'diff --git "a/\\303" b/g\nsimilarity index 90%\nrename from "\\303"\nrename to g\n',
        "diff --git a/s b/s\nindex 1111111..2222222 160000\n",
        f"Index: f\n{'=' * 67}\n",
        "Only in a: b\nBinary files a/x and b/x differ\ndiff -ru a/f b/f\n",
        "commit 1234567\nAuthor: Ada\n\ndiff --git a/x b/x\nnew file mode 100644\nGIT binary patch\nliteral 1\nIc\n\n",
    ]
    *olds, new = ([f"{line}\n" for line in text.split("\n")] for text in _texts(pick))
    lines = [line for old in olds for line in (pick.choice(headers), *difflib.unified_diff(old, new, "a/f", "b/f"))]
    data, limit = (
        "".join(pick.choice([lines, [f"\x1b[31m{line[:-1]}\x1b[m\n" for line in lines]])).encode(),
        pick.choice([99, 1 << 20, 1 << 20]),
    )
    if pick.random() < 0.2:
        data = b"Subject: [PATCH] x\nContent-Transfer-Encoding: quoted-printable\n\n" + quopri.encodestring(data)
    syntax = '@@ -0,0 +0,0 @@\n~\n+~\n-~\n\\ x\n~"~\\~\x1b[m~\x1b[32m~[-~+}~'
    syntax += "\n--- ~\n+++ /dev/null\n~diff --cc f\n~=\n~deleted file mode 1\n"
    return Target(data, _tokens(syntax), read)


def _history(format: str, **keywords: object) -> Callable[[bytes], object]:
    return lambda mutant: list(bdiff.read_history(io.BytesIO(mutant), format=format, **keywords).versions())  # type: ignore[arg-type]


def _rows(pick: random.Random) -> list[dict[str, object]]:
    time = pick.choice(_TIMES)
    return [
        {"id": k, "date": time, "user": "Ada", "title": "Lamp", "text": text} for k, text in enumerate(_texts(pick))
    ]


def _json(pick: random.Random) -> Target:
    rows = _rows(pick)
    revisions = [{"revid": row["id"], "slots": {"main": {"content": row["text"]}}} for row in rows]
    values = [
        *(rows, [rows], [{"versions": rows}], [row["text"] for row in rows]),
        [{"continue": {"rvcontinue": "1"}, "query": {"pages": [{"title": "Lamp", "revisions": revisions}]}}],
        [{"columns": list(rows[0]), "data": [list(row.values()) for row in rows]}],
        [{name: {str(k): row[name] for k, row in enumerate(rows)} for name in rows[0]}],
    ]
    data = "\n".join(map(json.dumps, pick.choice(values))).encode()
    syntax = '[~]~{~}~"~\\~,~:~null~NaN~1e999~true~\\u0000c 0 0 0 0~\\ud800~{"text":~"texthidden":1,~{"0":'
    return Target(data, _tokens(syntax), _history(pick.choice(["auto", "json", "jsonl"]), as_bytes=pick.random() < 0.2))


def _table(pick: random.Random) -> Target:
    rows, text = _rows(pick), io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), delimiter=pick.choice(",;\t|"))
    writer.writeheader()
    writer.writerows(row | {"text": str(row["text"]).replace("\n", pick.choice(["\n", "\\n"]))} for row in rows)
    keywords = {
        "field": pick.choice([None, None, "5", "text"]),
        "dialect": pick.choice(["auto", "auto", "plain", "escaped"]),
    }
    read = _history(pick.choice(["auto", "csv"]), newest_first=pick.random() < 0.3, **keywords)
    return Target(text.getvalue().encode(), _tokens('"~""~,~\t~|~\\~\r~\ufeff~id,text\n~Total'), read)


def _time(pick: random.Random) -> Target:
    syntax = ":~.~/~+~T~Z~ PM~ UTC~(~)~ Feb ~ 31~ Mon~e9~inf~nan~h~m~ of ~+2400~0000"
    return Target(
        pick.choice(_TIMES).encode(),
        _tokens(syntax),
        lambda mutant: readings_of(mutant.decode(errors="surrogateescape")),
    )


def _xml(pick: random.Random) -> Target:
    def split(mutant: bytes) -> None:
        options, size = Options(None, False, _MAX_SIZE), pick.choice([7, 5000])
        export = SplitExport(Input("", (mutant[at : at + size] for at in range(0, len(mutant), size))), options)
        for page in export.pages():
            list(parse_page(export.header, page, options))

    syntax = (
        "<~>~<!--~-->~<![CDATA[~]]>~<?~?>~<page>~</page>~</mediawiki>~<mediawiki>~<mediawiki/>~&~&#0;~'~<x:~<revision>"
    )
    data = "".join(export_xml(_texts(pick))).encode() * pick.randint(1, 2)
    return Target(data, _tokens(syntax), pick.choice([split, _history("auto")]))


def _script(pick: random.Random) -> Target:
    def read(mutant: bytes) -> None:
        script = bdiff.Script.parse(mutant.decode(errors="replace"))
        script.format("json")
        script.check(past, final)

    past, *_, final = _texts(pick)
    data = bdiff.diff(past, final, B=3).format(pick.choice(["contest", "rle", "json"])).encode()
    return Target(data, _tokens('M~I~D~[~]~{~"~,~1e9~null~true~1.5~"B":~0-0 '), read)


TARGETS: dict[str, Callable[[random.Random], Target]] = {
    **{"patch": _patch, "json": _json, "table": _table, "time": _time, "xml": _xml, "script": _script},
    **{reader: partial(_binary, reader) for reader in ("signature", "delta", "vcdiff")},
}
