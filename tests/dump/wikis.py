import functools
import json
import time
from pathlib import Path

from bench.export import HEAD, TAIL, page_xml, revision_xml
from bench.generated import Writer
from bench.wiki import wiki_pages, wiki_xml


@functools.cache
def pages(count, first_id=1):
    return list(wiki_pages(count, first_id))


def xml(count, first_id=1):
    return "".join(wiki_xml(pages(count, first_id))).encode()


def write(path, data):
    path.write_bytes(data)
    return path


def parts(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in sorted(Path(folder).rglob("*.jsonl"))}


def rows(folder):
    return [
        json.loads(line) for path in sorted(Path(folder).glob("*.jsonl")) for line in path.read_bytes().splitlines()
    ]


def wait_until(condition, *running):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        assert all(process.poll() is None for process in running)
        time.sleep(0.002)


def cut_and_whole(folder):
    """Three files with a piece of one page in each and other pages around it, and one file with all of that."""
    revisions = [revision_xml(number, text) for number, text in enumerate(Writer(seed=1).history(150, 3000), 1)]
    before, after = (xml(4, first).decode().removeprefix(HEAD).removesuffix(TAIL) for first in (1, 13))

    def file(name, start, own, end):
        return write(folder / name, "".join([HEAD, start, *page_xml("Long", own, 12), end, TAIL]).encode())

    files = [
        file("wiki-p1p12.xml", before, revisions[:50], ""),
        file("wiki-p12r51r100.xml", "", revisions[50:100], ""),
        file("wiki-p12p16.xml", "", revisions[100:], after),
    ]
    return files, file("whole.xml", before, revisions, after)
