"""Take an output folder for a run: lock it, and hold the run to what its manifest says."""

import os
import stat
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

import xxhash

from ..pipeline.release import RELEASE
from ..stream.errors import HistoryError
from ..stream.io.locking import try_lock
from ..stream.io.replacing import DRAFT_ENDING
from ..stream.mediawiki.export import Page, Revision
from ..stream.mediawiki.pages import parse_page
from ..stream.mediawiki.reader import stub_dump
from . import attempts
from .errors import DumpError
from .job import MANIFEST, PAGE_LISTS, STATE, DumpFile, Flags, Job, PageKey
from .page import key_of
from .records import batch_record_of, discard_batch, file_record_of, save_file_record
from .split import open_export
from .storage import load, remove_state_files, save

FORMAT_VERSION = 1
_SAMPLE_SIZE = 1 << 16
_LEFTOVER_ENDINGS = DRAFT_ENDING, attempts.ENDING
_ADVICE = "choose another --out"


class Identity(NamedTuple):
    """A file may be moved or renamed between runs. A change that this misses is caught by its batches' digests."""

    name: str
    size: int
    digest: str  # of its two ends

    @property
    def content(self) -> tuple[int, str]:
        return self.size, self.digest


class DumpInput(NamedTuple):
    identity: Identity
    wiki: str
    first_page: PageKey | None


def _start_of(path: str, flags: Flags) -> tuple[str, PageKey | None]:
    """The wiki and the first page."""
    first: Page | None = None
    is_stub = False
    # The run will record any error in a page.
    with open_export(path, path, flags.options) as (export, _), suppress(HistoryError):
        for event in (event for page in export.pages() for event in parse_page(export.header, page, flags.options)):
            if isinstance(event, Revision):
                is_stub = event.elsewhere
                break
            first = first or event
    if is_stub:
        raise stub_dump(path)
    return export.wiki, key_of(first) if first else None


def identify(paths: Sequence[str], flags: Flags) -> list[DumpInput]:
    """Refuses the wrong kind of file now, before a manifest names it."""
    found: dict[tuple[int, str], DumpInput] = {}
    for path in paths:
        if path == "-" or not stat.S_ISREG((status := os.stat(path)).st_mode):
            raise DumpError(f"{path} is not a regular file, which a dump must be, so that it can be read again")
        with open(path, "rb") as file:
            digest = xxhash.xxh3_128(file.read(_SAMPLE_SIZE))
            file.seek(max(status.st_size - _SAMPLE_SIZE, 0))
            digest.update(file.read())
        identity = Identity(path, status.st_size, digest.hexdigest())
        if identity.content in found:
            same = found[identity.content].identity.name
            raise DumpError(f"{path} is given twice" if same == path else f"{path} is a copy of {same}")
        found[identity.content] = DumpInput(identity, *_start_of(path, flags))
    return list(found.values())


def _flag_text(flag: str, value: object) -> str:
    flag = "--" + flag.replace("_", "-")
    if value is None or isinstance(value, bool):
        return flag if value else f"no {flag}"
    return f"{flag} {','.join(map(str, value)) if isinstance(value, list) else value}"


def _replacements(job: Job, listed: list[Identity], inputs: list[Identity]) -> Iterator[tuple[int, Identity]]:
    """A file that could not be read to its end may be replaced by one of its name, or by the only one that is new."""
    given, known = {one.content for one in inputs}, {one.content for one in listed}
    new = [one for one in inputs if one.content not in known]
    for number, old in enumerate(listed):
        record = None if old.content in given else file_record_of(job, DumpFile(number, "", ""))
        named = [one for one in new if os.path.basename(one.name) == os.path.basename(old.name)] or new
        if record and record.fault is not None and len(named) == 1:
            new.remove(named[0])
            yield number, named[0]


def _forget_end(job: Job, number: int) -> None:
    """Of a file that is replaced: its last batch, and the split pages that it has a piece of. The rest must agree."""
    record = file_record_of(job, file := DumpFile(number, "", ""))
    joined = (name.removesuffix(".json") for name in os.listdir(job.state()) if "_" in name and name.endswith(".json"))
    for key in [*(record.keys(file)[-1:] if record else []), *joined]:
        batch = batch_record_of(job, key)
        if "_" not in key or (batch and f" {number}:" in f" {batch.digest}"):
            discard_batch(job, key)
    if record:
        save_file_record(job, file, record._replace(modified=0))


def _numbers(manifest: Any, job: Job, inputs: list[Identity], shown: str) -> list[int]:
    """Each input's place in the manifest."""
    try:
        if (version := manifest["format_version"]) != FORMAT_VERSION:
            raise DumpError(f"{shown} has format version {version}, and this bdiff knows only {FORMAT_VERSION}")
        flags, listed = Flags(**manifest["flags"]), [Identity(**one) for one in manifest["inputs"]]
    except (KeyError, TypeError):
        raise DumpError(f"{os.path.join(shown, MANIFEST)} is damaged, or is not bdiff's; {_ADVICE}") from None
    for flag, then, now in zip(Flags._fields, flags, job.flags, strict=True):
        if then != now:
            raise DumpError(f"{shown} was begun with {_flag_text(flag, then)}, not {_flag_text(flag, now)}; {_ADVICE}")
    places = {
        one.content: number
        for number, one in (dict(enumerate(listed)) | dict(_replacements(job, listed, inputs))).items()
    }
    for one in inputs:
        if one.content not in places:
            changed = any(os.path.basename(one.name) == os.path.basename(other.name) for other in listed)
            cause = "has changed since" if changed else "was not an input when"
            raise DumpError(f"{one.name} {cause} {shown} was begun; {_ADVICE}")
    numbers = [places[one.content] for one in inputs]
    if missing := set(places.values()).difference(numbers):
        raise DumpError(f"{shown} was begun with {listed[min(missing)].name} too; give it again, or {_ADVICE}")
    return numbers


@contextmanager
def locked_folder(job: Job, given: list[DumpInput], shown: str) -> Iterator[list[DumpFile]]:
    """`shown` is the folder as the user named it."""
    manifest, inputs = os.path.join(job.folder, MANIFEST), [one.identity for one in given]
    present = os.listdir(shown) if os.path.lexists(shown) else []
    if MANIFEST in present:
        _numbers(load(manifest), job, inputs, shown)
    elif others := [name for name in present if name not in (STATE, "lost+found") and not name.startswith(".")]:
        raise DumpError(f"{shown} holds {min(others)} and no {MANIFEST}, so it is not a dump's folder; {_ADVICE}")
    os.makedirs(job.state(PAGE_LISTS), exist_ok=True)
    with ExitStack() as resources:
        if not try_lock(job.state("lock"), 0, resources):
            raise DumpError(f"{shown} is in use by another run of bdiff dump")
        if not os.path.exists(manifest):
            remove_state_files(job, (".json", ".staged"))
            about = {"format_version": FORMAT_VERSION, "bdiff": RELEASE, "flags": job.flags._asdict()}
            save(job, manifest, about | {"inputs": [one._asdict() for one in inputs]})
        numbers = _numbers(saved := load(manifest), job, inputs, shown)
        for number, identity in zip(numbers, inputs, strict=True):
            if Identity(**saved["inputs"][number]).content != identity.content:
                _forget_end(job, number)
                saved["inputs"][number] = identity._asdict()
                save(job, manifest, saved)
        remove_state_files(job, _LEFTOVER_ENDINGS)
        for table in job.flags.tables:
            os.makedirs(os.path.join(job.folder, table), exist_ok=True)
        yield sorted(
            DumpFile(number, os.path.abspath(identity.name), identity.name, wiki, first_page)
            for number, (identity, wiki, first_page) in zip(numbers, given, strict=True)
        )
        # Again, for workers that died in this run, or that outlived a killed one by a moment.
        remove_state_files(job, _LEFTOVER_ENDINGS)
