"""Compile entry points at run time, where no prebuilt kernel fits, and keep them in the user's cache.

Loading from the cache needs only llvmlite. numba is imported when there is something to compile.
"""

import importlib.util
import os
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import llvmlite
import xxhash
from llvmlite import binding

from . import cache as object_cache
from .marks import ENTRY_POINTS, symbol_of
from .prebuilt import prebuilt_address
from .target import CHECK_BOUNDS, CHOSEN_CPU

_compiled: dict[Callable[..., int], bytes] = {}
_engines: list[Any] = []  # each owns the memory of the code that it loaded


@cache
def _processor() -> tuple[str, str]:
    """LLVM's name for the processor, and its features."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    if CHOSEN_CPU:
        return CHOSEN_CPU, ""
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system; the name then implies them.
        features = ""
    return binding.get_host_cpu_name(), features


def _machine() -> Any:
    name, features = _processor()
    target = binding.Target.from_triple(binding.get_process_triple())
    # The relocation models that LLVM's run-time linker supports.
    reloc = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True)


@cache
def _toolchain_digest() -> str:
    """Of all but the source that decides the object code: the compilers and the processor."""
    numba = importlib.util.find_spec("numba")
    if numba is None or numba.origin is None:
        raise ModuleNotFoundError("No module named 'numba'", name="numba")
    # Reading numba's version from its file saves importing it.
    with open(os.path.join(os.path.dirname(numba.origin), "_version.py"), "rb") as version:
        settings = repr((llvmlite.__version__, sys.platform, _processor(), CHECK_BOUNDS))
        return xxhash.xxh3_64_hexdigest(settings.encode() + version.read())


def _cache_name(function: Callable[..., int]) -> str:
    return f"{symbol_of(function)}-{_toolchain_digest()}.o"


def _object_code(function: Callable[..., int]) -> bytes | None:
    return _compiled.get(function) or object_cache.load(_cache_name(function))


def _compile(functions: Sequence[Callable[..., int]]) -> None:
    from .compiler import llvm_module, object_code

    name, features = _processor()
    has_avx512 = name == "x86-64-v4" or "+avx512bw" in features
    for function in functions:
        _compiled[function] = object_code(llvm_module(function), _machine(), has_avx512)
        object_cache.store(_cache_name(function), _compiled[function])


def _is_lacking(function: Callable[..., int]) -> bool:
    return prebuilt_address(symbol_of(function)) is None and _object_code(function) is None


def compiled_address(function: Callable[..., int], before_compiling: Callable[[], None]) -> int:
    if (code := _object_code(function)) is None:
        before_compiling()
        # All that are lacking, so that no later run stops to compile a rarely used one.
        _compile([other for other in ENTRY_POINTS if other is function or _is_lacking(other)])
        code = _compiled[function]
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return engine.get_function_address(symbol_of(function))
