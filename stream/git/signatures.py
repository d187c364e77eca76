"""Who wrote and who committed some commits, and when, in full."""

from collections.abc import Collection
from typing import NamedTuple

from .command import Git
from .edits import listed_fields


class Signature(NamedTuple):
    name: str
    mail: str
    seconds: str
    zone: str  # such as +0100


class Signatures(NamedTuple):
    author: Signature
    committer: Signature
    subject: str


def _signature(name: str, mail: str, date: str) -> Signature:
    seconds, _, zone = date.partition(" ")
    return Signature(name, mail, seconds or "0", zone or "+0000")


def signatures_of(git: Git, commits: Collection[str]) -> dict[str, Signatures]:
    """Names and addresses are those that .mailmap gives."""
    fields = "%H", "%aN", "%aE", "%ad", "%cN", "%cE", "%cd", "%B"
    return {
        row[0]: Signatures(_signature(*row[1:4]), _signature(*row[4:7]), row[7].lstrip("\n").partition("\n")[0])
        for row in listed_fields(git, fields, ["--no-walk", "--date=raw"], commits)
    }
