"""An edit that can change a result changes the fingerprint. `@` marks the number that is edited."""

import importlib
import sys

import pytest

from fastpso import problems, run_batch
from fastpso.batch._fingerprint import Fingerprints

PRELUDE = """
import collections, ctypes, dataclasses, functools, importlib, types, typing
import numpy as np
from fastpso import problems
"""
SCRIPTS = [
    "def f(x): return x + @",
    "K = @\ndef f(x): return [K for _ in x]",
    "def g(x): return @\ndef f(x): return g(x) + f(x)",
    "def f(x, k=@): return k",
    "A = np.zeros(9999); A[5000] = @\ndef f(x): return A.dot(x)",
    "D = dict(a=[set('xyz'), @])\ndef f(x): return D",
    "f = functools.partial(max, @)",
    "f = functools.update_wrapper(functools.partial(max, @), max)",
    "class F:\n def __call__(self, x): return @\nf = F()",
    "class F:\n def g(self, x): return self.k\no = F(); o.k = @; f = o.g",
    "g = functools.cache(lambda x: @)\ndef f(x): return g(x)",
    "f = np.vectorize(lambda x: @)",
    "p = problems.get('step', shift=@)\ndef f(x): return p(x)",
    "class M:\n def __init__(self): self.k = @\ndef f(x): return M().k",
    "class M:\n def __mul__(self, x): return @\ndef f(x): return M() * x",
    "class M:\n def __post_init__(s): s.k = @\nM = dataclasses.dataclass(M)\nf = lambda x: M().k",
    "class M:\n k: list = dataclasses.field(default_factory=lambda: [@])\n"
    "M = dataclasses.dataclass(M)\nf = lambda x: M().k",
    "class M:\n k = property(id, lambda self, value: @)\ndef f(x): M().k = x",
    "class M(typing.NamedTuple):\n a: int\n def g(self): return @\nm = M(0)\nf = lambda x: m.g()",
    "class M(dict): pass\nm = M(); m.k = @\nf = lambda x: m.k",
    "class T(type):\n k = @\nclass M(metaclass=T): pass\nf = lambda x: M.k",
    "D = collections.defaultdict(lambda: @)\nf = lambda x: D[x]",
    "D = types.MappingProxyType({'k': @})\nf = lambda x: D['k']",
    "def f(x): return f.k\nf.k = @",
    "def g(a@): return 0\ndef f(x): return g(a1=x)",
    "def g1(x): return @\ndef f(x): return globals()[f'g{x}'](x)",
    "K = @\ndef f(x): return eval('K')",
    "f = ctypes.CFUNCTYPE(ctypes.c_double)(lambda: @)",
    "L = [@]\nfor _ in range(2000): L = [L]\nf = lambda x: L",
]
PACKAGE = {"pkg/__init__.py": "", "pkg/config.py": "K = @"}
MODEL = PACKAGE | {"pkg/model.py": "def g(x):\n from .config import K\n return K"}
PROJECTS = [
    ("import pkg.config\nf = lambda x: pkg.config.K", PACKAGE),
    ("import pkg.model\nf = lambda x: pkg.model.g(x)", MODEL),
    ("from pkg.model import g as f", MODEL),
    ("def f(x):\n import pkg.config", PACKAGE),
    ("def f(x):\n from pkg import model", MODEL),
    ("def f(x):\n from pkg.deep import a", {"pkg/deep/a.py": "K = @"}),
    ("f = lambda x: importlib.import_module(f'pkg.{x}').K", PACKAGE),
    ("NAME = 'wave'\nf = lambda x: __import__(NAME).K", {"wave.py": "K = @"}),
    ("import wave\nf = lambda x: wave.g(x)", {"wave.py": "def g(x): return @"}),
    ("from wave import f", {"wave.py": "def f(x): return @"}),
    ("from wave import M\nf = lambda x: M()", {"wave.py": "class M:\n __slots__ = 'a@'"}),
    ("import wave\nwave.K = @\ndef f(x):\n import wave\n return wave.K", {"wave.py": ""}),
    ("import wave\nwave.K = @\ng = lambda m: m.K\nf = lambda x: g(wave)", {"wave.py": ""}),
    ("import wave\nwave.K = @\nf = lambda x: getattr(wave, x)", {"wave.py": ""}),
    ("import wave\nwave.K = @\nf = wave.f", {"wave.py": "f = lambda x: K"}),
]


@pytest.fixture
def script(tmp_path, monkeypatch):
    """Runs a script as if in a new process, beside its files, and returns its `f`."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.delitem(sys.modules, "wave", raising=False)

    def forget():
        for name in [name for name in sys.modules if name.split(".")[0] in ("pkg", "wave")]:
            del sys.modules[name]
        importlib.invalidate_caches()

    def run(source, files, number=1):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text.replace("@", str(number)))
        forget()
        scope = {"__name__": "__main__"}
        exec(PRELUDE + source.replace("@", str(number)), scope)
        return scope["f"]

    yield run
    forget()


@pytest.mark.parametrize(("source", "files"), [(source, {}) for source in SCRIPTS] + PROJECTS)
def test_a_fingerprint_follows_code_and_data(script, source, files):
    first, again, edited = (Fingerprints().of(script(source, files, n)) for n in (1, 1, 2))
    assert first == again != edited


@pytest.mark.parametrize(
    ("source", "files"),
    [
        ("seeds = @\ndef draw(): return @\ndef f(x): return x", {}),
        ("from wave import f", {"wave.py": "def f(x): return x  # version @"}),
        ("import pkg.config\nfrom wave import f", PACKAGE | {"wave.py": "f = lambda x: x"}),
        ("def f(x):\n import absent.part\n from . import nothing", {}),
    ],
)
def test_comments_and_the_rest_of_the_script_do_not_count(script, source, files):
    assert len({Fingerprints().of(script(source, files, n)) for n in (1, 2)}) == 1


def test_an_edit_during_a_batch_is_not_taken_for_the_code_that_ran(script, tmp_path):
    source = "def f(x):\n import wave\n open(wave.__file__, 'w').write('K = 2')\n return 0.0"

    def batch(files):
        problem = problems.Problem(script(source, files), [(0, 1)])
        run_batch(problem, "pso", 1, max_evals=1, workers=1, store=tmp_path / "study.db")

    batch({"wave.py": "K = 1"})
    with pytest.raises(ValueError, match="other code"):
        batch({})
    batch({"wave.py": "K = 1"})
