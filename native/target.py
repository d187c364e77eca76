"""What kernels are compiled for: the processor, and whether they check bounds."""

import os
from functools import cache
from typing import Any

CHECK_BOUNDS = os.environ.get("BDIFF_CHECK_BOUNDS", "") not in ("", "0")


@cache
def processor() -> tuple[str, str]:
    """LLVM's name for the processor, and its features. BDIFF_CPU names another, such as `generic`."""
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    if chosen := os.environ.get("BDIFF_CPU"):
        return chosen, ""
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system; the name then implies them.
        features = ""
    return binding.get_host_cpu_name(), features


def machine() -> Any:
    from llvmlite import binding

    name, features = processor()
    target = binding.Target.from_triple(binding.get_process_triple())
    # The relocation models that LLVM's run-time linker supports.
    reloc = "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True)
