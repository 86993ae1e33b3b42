"""The C library of the masters and the interpreter. It is built once for a machine, and kept in the user's cache."""

from __future__ import annotations

import ctypes
import fcntl
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...batch.cache import default_folder
from ...errors import Error
from ...support.atomic import draft_for
from ...support.steps import logged_step

_PACKAGE = Path(__file__).parents[2]
_C_FOLDER = Path(__file__).with_name("c")
_SOURCES = (
    "codegen/runtime/c/*",
    "codegen/kernels/*",
    "codegen/translation/*",
    "codegen/traced.py",
    "formulas/infrared/*",
)
# Double-double arithmetic needs each operation to be rounded as it is written.
_FLAGS = ("-std=gnu11", "-O2", "-ffp-contract=off", "-fno-math-errno", "-fPIC", "-shared", "-fvisibility=hidden", "-w")
_NATIVE = "-march=native" if platform.machine() in ("x86_64", "AMD64") else "-mcpu=native"
_CHECKSUM_BYTES = 32
_LOCK = threading.Lock()
_LOADED: list[ctypes.CDLL] = []


class _Compiler(NamedTuple):
    """A command, and the file that changes when the compiler does."""

    command: tuple[str, ...]
    file: str


def compiled_library(cache: bool | str | os.PathLike[str] = True) -> ctypes.CDLL:
    """The library, which is built if the cache lacks it. Raises Error if no compiler can build it.

    `cache` is that of `reduce`. It matters only the first time.
    """
    with _LOCK:
        if not _LOADED:
            _LOADED.append(_library(_cache_folder(cache)))
        return _LOADED[0]


def is_library_built(cache: bool | str | os.PathLike[str]) -> bool:
    """Whether `compiled_library` needs no compiler run."""
    folder = _cache_folder(cache)
    return bool(_LOADED) or (folder is not None and any(os.path.exists(folder / _name(c)) for c in _compilers()))


def _cache_folder(cache: bool | str | os.PathLike[str]) -> Path | None:
    if cache is False:
        return None
    return (default_folder() if cache is True else Path(cache)) / "compiled"


def _library(folder: Path | None) -> ctypes.CDLL:
    compilers = list(_compilers())
    if not compilers:
        raise Error("there is no C compiler: install pyform-reduce[fast], which brings one")
    for compiler in compilers:
        if folder and (library := _from_cache(folder / _name(compiler))):
            return library
    failures = []
    for compiler in compilers:
        try:
            return _built(compiler, folder / _name(compiler)) if folder else _built_for_now(compiler)
        except (OSError, subprocess.CalledProcessError) as error:
            cause = error.stderr.strip()[-600:] if isinstance(error, subprocess.CalledProcessError) else error
            failures.append(f"{' '.join(compiler.command)}: {cause}")
    advice = "" if find_spec("ziglang") else "; install pyform-reduce[fast], which brings a compiler"
    raise Error("\n".join([f"the compiled masters could not be built{advice}", *failures]))


def _compilers() -> Iterator[_Compiler]:
    """The system's, and then the one of the extra `fast`."""
    if system := shutil.which("cc"):
        yield _Compiler((system,), system)
    if (zig := find_spec("ziglang")) and zig.origin:
        yield _Compiler((sys.executable, "-m", "ziglang", "cc"), zig.origin)


def _name(compiler: _Compiler) -> str:
    """A digest of all that determines the library, so that machines can share a folder."""
    status = os.stat(compiler.file)
    compiler_version = (os.path.realpath(compiler.file), status.st_size, status.st_mtime_ns)
    digest = hashlib.sha256(ascii((compiler_version, _FLAGS, platform.libc_ver(), _processor())).encode())
    for path in _source_files():
        digest.update(os.fsencode(path.name) + hashlib.sha256(path.read_bytes()).digest())
    return f"{digest.hexdigest()[:32]}.so"


def _source_files() -> list[Path]:
    return sorted(path for pattern in _SOURCES for path in _PACKAGE.glob(pattern) if path.is_file())


def _processor() -> list[str]:
    """What tells processors with different instructions apart. Where that is unknown, it is the host's name."""
    wanted = ("vendor_id", "model name", "flags", "Features", "CPU implementer", "CPU part", "cpu\t")
    with suppress(OSError), open("/proc/cpuinfo", encoding="ascii", errors="replace") as stream:
        first_core = iter(stream.readline, "\n")
        if lines := [line for line in takewhile(bool, first_core) if line.startswith(wanted)]:
            return [platform.machine(), *lines]
    return [platform.machine(), platform.node()]


def _from_cache(path: Path) -> ctypes.CDLL | None:
    """None if the file is missing or damaged. It ends in a checksum, since loading half a library can crash."""
    try:
        content = path.read_bytes()
        if content != _with_checksum(content[:-_CHECKSUM_BYTES], path):
            return None
    except OSError:
        return None
    with suppress(OSError):
        return ctypes.CDLL(str(path.absolute()))
    with suppress(OSError), TemporaryDirectory(prefix="pyform-reduce-") as folder:  # the cache may forbid programs
        return ctypes.CDLL(str(shutil.copy(path, folder)))
    return None


def _with_checksum(code: bytes, path: Path) -> bytes:
    return code + hashlib.sha256(path.name.encode() + code).digest()


def _built_for_now(compiler: _Compiler) -> ctypes.CDLL:
    with TemporaryDirectory(prefix="pyform-reduce-") as folder:
        return ctypes.CDLL(str(_compile(compiler, Path(folder))))


def _built(compiler: _Compiler, path: Path) -> ctypes.CDLL:
    """Builds the library and keeps it, unless another process does so first. A cache that is not writable is left."""
    with _one_at_a_time(path.with_suffix(".lock")):
        if library := _from_cache(path):
            return library
        with TemporaryDirectory(prefix="pyform-reduce-") as folder, logged_step("compile the masters"):
            product = _compile(compiler, Path(folder))
            with suppress(OSError), draft_for(path, path.parent) as draft:
                draft.write_bytes(_with_checksum(product.read_bytes(), path))
            return _from_cache(path) or ctypes.CDLL(str(product))


@contextmanager
def _one_at_a_time(lock: Path) -> Iterator[None]:
    """The lock only saves work: a library appears whole, and all builders write the same. It ends with its process."""
    with ExitStack() as stack:
        with suppress(OSError):
            lock.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context(lock.open("a")), fcntl.LOCK_EX)
        yield


def _compile(compiler: _Compiler, folder: Path) -> Path:
    from ..kernels.masters import a0, b0, c0, d0
    from ..translation.c import kernels_in_c

    (folder / "kernels.h").write_text(kernels_in_c([a0, b0, c0, d0], "double", "double-double"), encoding="utf-8")
    product = folder / "library.so"
    sources = [str(_C_FOLDER / name) for name in ("machine.c", "bridge.c")]
    command = [*compiler.command, *_FLAGS, "-I.", *sources, "-o", product.name, "-lm"]
    own_caches = dict.fromkeys(("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"), str(folder / "zig"))

    def run(*flags: str) -> None:
        environment = {**os.environ, **own_caches}
        subprocess.run(
            [*command, *flags],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            check=True,
        )

    try:
        run(_NATIVE)
    except subprocess.CalledProcessError:  # not every compiler knows the processor
        run()
    return product
