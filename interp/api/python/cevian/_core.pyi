from typing import Any, Callable

version: str
shader_source: str

class Handle: ...

# The functions of cevian.h, without their prefix. module.cpp says how they are called.
def __getattr__(name: str) -> Callable[..., Any]: ...
