import bz2
import gzip
import lzma
import tempfile
from pathlib import Path

import pytest

from bdiff.stream.io.zstandard import zstd


def seven_zip(*contents, name="history"):
    try:
        import libarchive
    except (OSError, AttributeError, TypeError):
        pytest.skip("needs the system's libarchive")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "archive")
        with libarchive.file_writer(str(path), "7zip") as archive:
            for number, data in enumerate(contents):
                archive.add_file_from_memory("x" * number + name, len(data), data)
        return path.read_bytes()


def checked_zstd(data):
    return zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1})


STREAMS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress, "zst": checked_zstd}
PACKERS = STREAMS | {"7z": seven_zip}
