"""Finding what ``module:function`` or ``file.py:function`` names."""

import codecs
import contextlib
import glob
import importlib
import importlib.machinery
import importlib.util
import os
import re
import sys
import tokenize
from typing import Any


def find(target: str) -> Any:
    source, _, name = target.rpartition(":")
    is_file = source.lower().endswith(".py")
    if not source or not name:
        raise ValueError(f"PROBLEM must be module:function or file.py:function, got {target!r}")
    if is_file and not os.path.isfile(source):
        raise ValueError(f"there is no file {source!r}")
    file = os.path.realpath(source if is_file else source.replace(".", os.sep) + ".py")
    sys.path.insert(0, os.path.dirname(file) if is_file else os.getcwd())
    try:
        found: Any = _import_file(file) if is_file else importlib.import_module(source)
    except (SyntaxError, ValueError) as error:
        if re.search("null bytes|codec can't|encoding", str(error)):
            # Python does not always say which file it could not read.
            named = getattr(error, "filename", None)
            beside = sorted(glob.glob(os.path.join(glob.escape(os.path.dirname(file)), "*.py")))
            for suspect in [named] if named else [file, *beside]:
                _check_encoding(suspect)
        raise
    for part in name.split("."):
        if not hasattr(found, part):
            raise ValueError(f"{source} has no {name!r}")
        found = getattr(found, part)
    return found


def _check_encoding(path: str) -> None:
    with contextlib.suppress(OSError), open(path, "rb") as file:
        start = file.read(4)
        if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            fault = "is saved as UTF-32"
        elif start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in start[:2]:
            fault = "is saved as UTF-16"
        else:
            try:
                with tokenize.open(path) as text:
                    text.read()
                return
            except (SyntaxError, UnicodeDecodeError):
                fault = "is saved in a code page that it does not declare"
        raise ValueError(f"{path} {fault}, which Python cannot read: save it as UTF-8") from None


def _import_file(path: str) -> Any:
    """Import a file under its own name. If workers would not find it so, they get its code."""
    name = os.path.basename(path)[: -len(".py")].replace(".", "_")
    while name in sys.modules:
        if getattr(sys.modules[name], "__file__", None) == path:
            return sys.modules[name]
        name += "_"
    loader = importlib.machinery.SourceFileLoader(name, path)
    spec: Any = importlib.util.spec_from_file_location(name, path, loader=loader)
    by_name = importlib.util.find_spec(name)
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    try:
        loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
    if by_name is None or by_name.origin != path:
        with contextlib.suppress(ImportError):
            importlib.import_module("cloudpickle").register_pickle_by_value(module)
    return module
