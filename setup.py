"""Build the C core and its Cython bindings.

FASTPSO_WERROR=1 turns warnings into errors. FASTPSO_SANITIZE=1 builds with
AddressSanitizer and UBSan. A module whose inputs are unchanged is copied from build/kept.
"""

import contextlib
import hashlib
import os
import shutil
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import Cython
import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# Each binding, and the C that it links.
BINDINGS = {
    "engine": ["simd/*.c", "engine/*.c", "swarm/*.c", "methods/**/*.c"],
    "objectives": ["engine/task.c", "engine/constraints.c", "engine/clock.c"],
    "problems": ["simd/dispatch.c", "simd/fused.c", "problems/**/*.c"],
}
# The kernels that gain from AVX-512, and so are compiled for it too.
WIDE = ["problems/*_kernels.c", "swarm/step_kernels.c"]

# Kernels would differ if the compiler chose what to fuse. Never add -ffast-math: it
# deletes NaN checks and switches the whole process to flush-to-zero.
GCC = {
    "all": ["-g0", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden"],
    "binding": ["-O2"],
    "core": ["-O3", "-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wvla"],
    "simd": ["-mavx2", "-mfma"],
    "avx512": ["-mavx512f", "-mavx512dq", "-mfma"],
    "link": [],
}
MSVC = {
    "all": ["/fp:precise", "/GL-", "/D_CRT_SECURE_NO_WARNINGS"],
    "binding": [],
    "core": ["/std:c11"],
    "simd": ["/arch:AVX2"],
    "avx512": ["/arch:AVX512"],
    "link": [],
}
# The variables through which a user changes what the compiler makes.
ENVIRONMENT = ["CC", "CL", "CFLAGS", "CPPFLAGS", "LDFLAGS", "ARCHFLAGS", "MACOSX_DEPLOYMENT_TARGET"]


def choose_flags(compiler_type, platform):
    """Return the flags of each kind of file. Only x86-64 has "avx512"."""
    flags = {kind: [*some] for kind, some in (MSVC if compiler_type == "msvc" else GCC).items()}
    for kind in ("simd", "avx512"):
        if platform.startswith("macosx"):  # one call may compile for both of Apple's processors
            flags[kind] = [word for flag in flags[kind] for word in ("-Xarch_x86_64", flag)]
            flags[kind] += ["-Wno-unused-command-line-argument"]
        elif compiler_type == "mingw32":  # GCC cannot align the stack on Windows
            flags[kind] += ["-Wa,-muse-unaligned-vector-move"]
    if not any(word in platform for word in ("x86_64", "amd64", "macosx")):
        flags["simd"] = []
        del flags["avx512"]
    if os.environ.get("FASTPSO_WERROR") == "1":
        flags["all"] += ["/WX" if compiler_type == "msvc" else "-Werror"]
    if os.environ.get("FASTPSO_SANITIZE") == "1":
        flags["link"] = ["-fsanitize=address,undefined,float-cast-overflow"]
        flags["all"] += [*flags["link"], "-fno-inline", "-g1", "-fno-sanitize-recover=all"]
        flags["core"] += ["-O1", "-fno-wrapv"]
        flags["binding"] += ["-O0", "-fno-wrapv"]
    return flags


def core_files(*patterns):
    return sorted(path for pattern in patterns for path in Path("csrc").glob(pattern))


def announce(message):
    """Print a line, and repeat it on the terminal if pip is hiding the build's output."""
    print(message, file=sys.stderr, flush=True)
    if not sys.stderr.isatty():
        terminal = "CONOUT$" if os.name == "nt" else "/dev/tty"
        with contextlib.suppress(OSError), open(terminal, "w") as file:
            print(f"\n{message}", file=file)


class BuildWithKernels(build_ext):
    """Compile the core, with every *_kernels.c file once more for each instruction set."""

    def build_extensions(self):
        self.flags = choose_flags(self.compiler.compiler_type, self.plat_name)
        kept = {ext.name: self.kept_path(ext) for ext in self.extensions}
        stale = [ext for ext in self.extensions if self.force or not kept[ext.name].exists()]
        if stale:
            announce("fastpso: compiling the C core, which takes about a minute")
            self.compile_modules(stale)
        for ext in self.extensions:
            built, copy = Path(self.get_ext_fullpath(ext.name)), kept[ext.name]
            if ext in stale:
                shutil.rmtree(copy.parent, ignore_errors=True)
                copy.parent.mkdir(parents=True)
                os.replace(shutil.copy(built, copy.with_suffix(".part")), copy)
            else:
                built.parent.mkdir(parents=True, exist_ok=True)
                built.unlink(missing_ok=True)  # a running program may have it mapped
                shutil.copy(copy, built)

    def kept_path(self, ext):
        """Name a module by its inputs. Dates will not do: pip builds in a new folder each time."""
        tools = sys.version, Cython.__version__, numpy.__version__, self.flags, self.debug
        digest = hashlib.sha256(repr([*tools, *map(os.environ.get, ENVIRONMENT)]).encode())
        for name in ["setup.py", *ext.sources, *ext.depends]:
            digest.update(name.encode() + Path(name).read_bytes())
        folder = ext.name + sysconfig.get_config_var("EXT_SUFFIX")
        return Path("build", "kept", folder, digest.hexdigest()[:16])

    def compile_modules(self, extensions):
        if not getattr(self.compiler, "initialized", True):
            self.compiler.initialize(self.plat_name)  # MSVC's would do so in every thread
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            try:
                jobs = dict.fromkeys(job for ext in extensions for job in self.core_jobs(ext))
                objects = {job: pool.submit(self.compile_core, *job) for job in jobs}
                directives = {"language_level": 3, "auto_pickle": False}
                translated = cythonize(
                    extensions, build_dir="build/cython", compiler_directives=directives
                )
                for ext, in_c in zip(extensions, translated, strict=True):
                    ext.sources = in_c.sources
                    ext.extra_objects = [objects[job].result() for job in self.core_jobs(ext)]
                self.force = True
                list(pool.map(self.compile_binding, extensions))
            finally:
                pool.shutdown(cancel_futures=True)

    def core_jobs(self, ext):
        for source in core_files(*BINDINGS[ext.name.rpartition(".")[2]]):
            yield source, "portable"
            if source.name.endswith("_kernels.c"):
                yield source, "simd"
                if "avx512" in self.flags and source in core_files(*WIDE):
                    yield source, "avx512"

    def compile_core(self, source, build):
        macros = {"simd": ["FP_BUILD_SIMD"], "avx512": ["FP_BUILD_SIMD", "FP_BUILD_AVX512"]}
        return self.compiler.compile(
            [str(source)],
            output_dir=str(Path(self.build_temp, build)),
            macros=[(name, None) for name in macros.get(build, [])],
            include_dirs=["csrc"],
            extra_postargs=[*self.flags["all"], *self.flags["core"], *self.flags.get(build, [])],
        )[0]

    def compile_binding(self, ext):
        ext.extra_compile_args = [*self.flags["all"], *self.flags["binding"]]
        ext.extra_link_args = self.flags["link"]
        self.build_extension(ext)


def binding(name):
    inputs = core_files("**/*.h", "**/*.def", *BINDINGS[name])
    inputs += sorted(Path("fastpso/_core").glob("*.px[di]"))
    return Extension(
        f"fastpso._core.{name}",
        [f"fastpso/_core/{name}.pyx"],
        include_dirs=["csrc", numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
        libraries=[] if os.name == "nt" else ["m"],
        depends=[path.as_posix() for path in inputs],
    )


setup(ext_modules=list(map(binding, BINDINGS)), cmdclass={"build_ext": BuildWithKernels})
