import functools
import json
import time
from pathlib import Path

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
