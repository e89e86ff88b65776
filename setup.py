"""Build the C core and its Cython bindings.

FASTPSO_WERROR=1 turns warnings into errors. FASTPSO_SANITIZE=1 builds with
AddressSanitizer and UBSan.
"""

import os
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# Each binding, and the C that it links.
BINDINGS = {
    "engine": ["simd/*.c", "engine/*.c", "swarm/*.c", "methods/**/*.c"],
    "objectives": ["engine/native.c"],
    "problems": ["simd/dispatch.c", "problems/**/*.c"],
}

# Kernels would differ if the compiler chose what to fuse. Never add -ffast-math: it
# deletes NaN checks and switches the whole process to flush-to-zero.
FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden"]
CORE_FLAGS = ["-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wvla"]
LINK_FLAGS = []
if os.environ.get("FASTPSO_WERROR") == "1":
    FLAGS += ["-Werror"]
if os.environ.get("FASTPSO_SANITIZE") == "1":
    LINK_FLAGS = ["-fsanitize=address,undefined,float-cast-overflow"]
    FLAGS += [*LINK_FLAGS, "-O1", "-fno-inline", "-g1", "-fno-sanitize-recover=all", "-fno-wrapv"]

HAVE_AVX2 = sysconfig.get_platform().endswith("x86_64")
MACROS = [("FP_HAVE_AVX2", "1")] if HAVE_AVX2 else []


def core_files(*patterns):
    return sorted(str(path) for pattern in patterns for path in Path("csrc").glob(pattern))


class BuildWithKernels(build_ext):
    """Compile the core, with every *_kernels.c file once more for AVX2."""

    def build_extension(self, ext):
        sources = core_files(*BINDINGS[ext.name.rpartition(".")[2]])
        jobs = [(source, "portable", []) for source in sources]
        if HAVE_AVX2:
            kernels = [source for source in sources if source.endswith("_kernels.c")]
            jobs += [(source, "avx2", ["-mavx2", "-mfma", "-DFP_BUILD_AVX2"]) for source in kernels]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            ext.extra_objects = list(pool.map(lambda job: self.compile_core(*job), jobs))
        super().build_extension(ext)

    def compile_core(self, source, variant, flags):
        return self.compiler.compile(
            [source],
            output_dir=str(Path(self.build_temp, variant)),
            macros=MACROS,
            include_dirs=["csrc"],
            extra_postargs=[*FLAGS, *CORE_FLAGS, *flags],
        )[0]


def binding(name):
    return Extension(
        f"fastpso._core.{name}",
        [f"fastpso/_core/{name}.pyx"],
        include_dirs=["csrc", numpy.get_include()],
        define_macros=[*MACROS, ("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
        extra_compile_args=[*FLAGS, "-O0" if LINK_FLAGS else "-O2"],
        extra_link_args=LINK_FLAGS,
        libraries=["m"],
        depends=core_files("**/*.h", *BINDINGS[name]),
    )


setup(
    ext_modules=cythonize(
        [binding(name) for name in BINDINGS if Path(f"fastpso/_core/{name}.pyx").exists()],
        build_dir="build/cython",
        compiler_directives={"language_level": 3, "auto_pickle": False},
    ),
    cmdclass={"build_ext": BuildWithKernels},
)
