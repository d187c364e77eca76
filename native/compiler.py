"""Turn an entry point and all that it calls into object code. This is the only step that needs numba."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding
from numba.extending import register_jitable

from . import lower_words  # noqa: F401 (it registers its operations)
from .lower_data import numba_type
from .lower_vector import FILLS_ONE_REGISTER
from .marks import KERNELS, parameters_of, symbol_of

# Without its run time and Python's error model, numba emits code that needs only the C library.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

# numba links a copy of each kernel in this process, which never runs but must have an address for every function.
binding.add_symbol(FILLS_ONE_REGISTER, 1)

_registered: set[Callable[..., Any]] = set()


def llvm_module(function: Callable[..., int]) -> Any:
    """A module that exports only `function`, in numba's calling convention."""
    if numba.config.DISABLE_JIT:
        raise OSError("cannot compile the kernels while NUMBA_DISABLE_JIT is set")
    for kernel in set(KERNELS) - _registered:
        register_jitable(**_OPTIONS)(kernel)
        _registered.add(kernel)
    signature = numba.int64(*map(numba_type, parameters_of(function)))
    (compiled,) = numba.njit(signature, **_OPTIONS)(function).overloads.values()
    module = binding.parse_assembly(compiled.library.get_llvm_str())
    for value in (*module.functions, *module.global_variables):
        if value.name == compiled.fndesc.llvm_func_name:
            value.name = symbol_of(function)
        elif not value.is_declaration:
            value.linkage = "internal"
    return module


def object_code(module: Any, machine: Any, has_avx512: bool) -> bytes:
    answer = binding.parse_assembly(f"define i1 @{FILLS_ONE_REGISTER}() {{ ret i1 {int(has_avx512)} }}")
    answer.triple, answer.data_layout = module.triple, module.data_layout
    module.link_in(answer)
    module.get_function(FILLS_ONE_REGISTER).linkage = "internal"
    passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)
