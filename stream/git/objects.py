"""What git calls the content of a file, and how a submodule's commits are named."""


def blob_id(data: bytes, digits: int = 40) -> str:
    """What git would call a file with this content."""
    import hashlib

    return hashlib.new(
        "sha1" if digits == 40 else "sha256", b"blob %d\0%s" % (len(data), data), usedforsecurity=False
    ).hexdigest()


def submodule_note(old: str | None, new: str | None) -> str:
    return "submodule " + " → ".join(
        commit[:12] + "-dirty" * commit.endswith("-dirty") for commit in (old, new) if commit
    )
