"""Build the library of prebuilt kernels into a copy of the package: python -m bdiff.native.build ARCHITECTURE

setup.py runs this for a wheel. numba turns each entry point into LLVM once, and LLVM compiles that for each processor.
"""

import ctypes
import gc
import os
import platform
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import Any

from llvmlite import binding

from .compiler import llvm_module, object_code
from .fingerprint import record_digests
from .marks import ENTRY_POINTS, symbol_of
from .prebuilt import CPUS, LIBRARY, symbol_for

CANNOT_LINK = 3
_PR_SET_PDEATHSIG = 1

# So that Python can ask an x86 processor what it can do.
_X86_QUESTIONS = """
define i32 @bdiff_cpuid(i32 %leaf, i32 %register) {
  %all = alloca {i32, i32, i32, i32}
  %answer = call {i32, i32, i32, i32} asm "cpuid", "={ax},={bx},={cx},={dx},{ax},{cx}"(i32 %leaf, i32 0)
  store {i32, i32, i32, i32} %answer, ptr %all
  %at = getelementptr i32, ptr %all, i32 %register
  %one = load i32, ptr %at
  ret i32 %one
}
define i32 @bdiff_xcr0() {
  %answer = call {i32, i32} asm sideeffect "xgetbv", "={ax},={dx},{cx}"(i32 0)
  %low = extractvalue {i32, i32} %answer, 0
  ret i32 %low
}
"""


def _linker(architecture: str) -> list[str] | None:
    """The library is linked to nothing. It takes memset and memmove from the process, whatever its C library."""
    prefix = "" if architecture == platform.machine() else f"{architecture}-linux-gnu-"
    for command in (os.environ.get("CC", ""), f"{prefix}gcc", f"{prefix}cc", f"{prefix}ld"):
        if (words := shlex.split(command)) and shutil.which(words[0]):
            return [*words, "-shared", "-nostdlib", "-z", "noexecstack"]
    return None


def _import_entry_points() -> None:
    package = Path(__file__).parents[1]
    for path in sorted(package.rglob("*.py")):
        if "\n@entry_point\n" in path.read_text("utf-8"):
            import_module(".".join(["bdiff", *path.relative_to(package).with_suffix("").parts]))


def _compiled(bitcode: bytes, symbol: str | None, architecture: str, cpu: str) -> bytes:
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    binding.initialize_native_asmparser()
    target = binding.Target.from_triple(f"{architecture}-unknown-linux-gnu")
    machine: Any = target.create_target_machine(cpu, opt=3, reloc="pic", codemodel="small")
    module = binding.parse_bitcode(bitcode)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    if symbol is not None:
        module.get_function(symbol).name = symbol_for(symbol, cpu)
    return object_code(module, machine, has_avx512=cpu == "x86-64-v4")


def _end_with_parent() -> None:
    """If the build is killed, a worker that lived on would hold pip's pipe open, and pip would wait for ever."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def build(architecture: str, linker: list[str]) -> None:
    gc.disable()  # numba keeps most of what it makes, so collecting would only cost time
    _import_entry_points()
    pool = ProcessPoolExecutor(len(CPUS[architecture]), initializer=_end_with_parent)
    with pool, tempfile.TemporaryDirectory() as folder:
        compiling = []
        if architecture == "x86_64":
            questions = binding.parse_assembly(_X86_QUESTIONS).as_bitcode()
            compiling.append(pool.submit(_compiled, questions, None, architecture, "x86-64"))
        for function in ENTRY_POINTS:
            bitcode, symbol = llvm_module(function).as_bitcode(), symbol_of(function)
            compiling += [pool.submit(_compiled, bitcode, symbol, architecture, cpu) for cpu in CPUS[architecture]]
        objects = [Path(folder, f"{number}.o") for number in range(len(compiling))]
        for path, code in zip(objects, compiling, strict=True):
            path.write_bytes(code.result())
        subprocess.run([*linker, "-o", LIBRARY, *objects], check=True)
    record_digests((function.__module__ for function in ENTRY_POINTS), import_module("bdiff").__version__)


def main(architecture: str) -> int:
    if architecture not in CPUS or (linker := _linker(architecture)) is None:
        return CANNOT_LINK
    build(architecture, linker)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
