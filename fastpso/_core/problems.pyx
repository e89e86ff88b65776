"""The built-in objectives."""

import os

import numpy as np

from fastpso._core import objectives

cimport numpy as cnp
from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport uint32_t

from fastpso._core.c_objective cimport FP_OBJECTIVE_CAPSULE, fp_objective, fp_padded
from fastpso._core.rows cimport numbers

cnp.import_array()

cdef extern from "simd/dispatch.h":
    ctypedef int fp_build

    fp_build fp_choose_kernels(fp_build limit)
    const char *fp_build_name(fp_build build)

cdef extern from "problems/problem.h":
    ctypedef struct fp_problem:
        fp_objective objective

    bint fp_problem_init(
        fp_problem *problem, const char *name, size_t dim, size_t n_values,
        const void *data, size_t workspace, double cost
    )

cdef extern from "problems/composite.h":
    enum:
        FP_MAX_TERMS
        FP_MAX_COMPONENTS

    ctypedef struct fp_term:
        int function
        size_t start, length

    ctypedef struct fp_component:
        const double *shift
        const double *offset
        const uint32_t *layout
        const double *entries
        size_t length, n_terms
        fp_term *terms
        double factor, bias, width

    ctypedef struct fp_composite:
        fp_component *components
        size_t n_components
        bint noisy

    int fp_find_function(const char *name)


def choose_kernels(fp_build limit):
    """Use the best build up to `limit` that the processor can run, and return its name."""
    return fp_build_name(fp_choose_kernels(limit)).decode()


cdef class NativeObjective:
    """An objective in C, and the arrays that it reads."""

    cdef fp_problem problem
    cdef list arrays
    cdef tuple arguments
    cdef bint noisy

    cdef const double *keep(self, values) except? NULL:
        if values is None:
            return NULL
        array = np.ascontiguousarray(values, dtype=np.float64)
        self.arrays.append(array)
        return numbers(array)

    def __cinit__(self):
        self.arrays = []

    def __reduce__(self):
        return type(self), self.arguments

    @property
    def dim(self):
        return self.problem.objective.dim

    @property
    def n_values(self):
        return self.problem.objective.n_values

    def capsule(self):
        """Return a capsule of the fp_objective, which is valid while this object lives."""
        return PyCapsule_New(&self.problem.objective, FP_OBJECTIVE_CAPSULE, NULL)

    def __call__(self, x):
        """Evaluate one point, or one in each row. Any noise is fresh."""
        x = np.asarray(x, dtype=np.float64)
        if x.ndim not in (1, 2) or x.shape[-1] != self.dim or not self.dim:
            raise ValueError(f"x must have shape ({self.dim},) or (n, {self.dim}), got {x.shape}")
        noise_key = int.from_bytes(os.urandom(8), "little") if self.noisy else 0
        values = objectives.evaluate(self, x.reshape(-1, self.dim), noise_key, 0)
        if self.n_values == 1:
            return values[:, 0] if x.ndim == 2 else values.item()
        return values if x.ndim == 2 else values[0]


cdef class Formula(NativeObjective):
    """The C formula of that name. problem.h explains the arguments."""

    def __init__(self, str name, dim, n_values=1, data=None, workspace=0, cost=None):
        self.arguments = name, dim, n_values, data, workspace, cost
        if not fp_problem_init(
            &self.problem, name.encode(), dim, n_values, self.keep(data), workspace,
            10 * dim if cost is None else cost
        ):
            raise ValueError(f"no formula is named {name!r}")


cdef cut_into_strips(matrix):
    """Return the layout and entries that composite.h describes."""
    matrix = np.vstack([matrix, np.zeros((-len(matrix) % 4, matrix.shape[1]))])
    # Rows with the same zeros share a strip. The CEC matrices are mostly zeros, in blocks.
    order = np.lexsort(np.packbits(matrix == 0, axis=1).T)
    layout, entries = [], []
    for rows in order.reshape(-1, 4):
        columns = np.flatnonzero(matrix[rows].any(axis=0))
        layout += [rows, [len(columns)], columns]
        entries.append(matrix[np.ix_(rows, columns)].T.ravel())
    return np.concatenate(layout).astype(np.uint32), np.concatenate(entries)


cdef class Composite(NativeObjective):
    """Base functions of linear maps of x. composite.h explains the components."""

    cdef fp_composite composite

    def __init__(self, dim, components, noisy=False):
        cdef fp_component *target
        self.arguments = dim, components, noisy
        if not 0 < len(components) <= FP_MAX_COMPONENTS:
            raise ValueError(f"{len(components)} components do not fit a composite")
        self.composite.n_components = len(components)
        self.composite.noisy = self.noisy = noisy
        cost = workspace = 0
        for k, component in enumerate(components):
            target = &self.composite.components[k]
            self.fill(target, component, dim)
            if len(components) > 1 or target.layout:
                workspace = max(workspace, dim + fp_padded(target.length))
            cost += dim * (10 + (target.length / 4 if target.layout else 0))
        fp_problem_init(&self.problem, "composite", dim, 1, &self.composite, workspace, cost)

    cdef fill(self, fp_component *target, component, dim):
        target.length = dim
        if component.matrix is not None:
            target.length = len(component.matrix)
            layout, entries = cut_into_strips(component.matrix)
            self.arrays.append(layout)
            target.layout = <uint32_t *>cnp.PyArray_DATA(layout)
            target.entries = self.keep(entries)
        target.shift = self.keep(component.shift)
        target.offset = self.keep(component.offset)
        target.factor = component.factor
        target.bias = component.bias
        target.width = component.width
        target.n_terms = len(component.terms)
        start = 0
        for t, (name, length) in enumerate(component.terms):
            function = fp_find_function(name.encode())
            if t >= FP_MAX_TERMS or function < 0 or start + length > target.length:
                raise ValueError(f"the term {name!r} does not fit its component")
            target.terms[t] = fp_term(function, start, length)
            start += length
