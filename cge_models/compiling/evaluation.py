"""Fast calls to CasADi functions, and their sparse derivatives."""

import threading
from collections.abc import Sequence

import casadi as ca
import numpy as np

from cge_models.compiling.functions import Function
from cge_models.modelling import Array

WHOLE_JACOBIAN_BELOW = 40


class Evaluator:
    """A function of flat vectors, in which a matrix goes column after column.

    A call overwrites the arrays that the thread's last call returned.
    """

    def __init__(self, inputs: Sequence[ca.SX], outputs: Sequence[ca.SX]) -> None:
        self.function = ca.Function("f", list(inputs), [ca.densify(output) for output in outputs])
        self._buffers = _Buffers(self.function)

    def __call__(self, *arguments: Array) -> tuple[Array, ...]:
        inputs, run, outputs = self._buffers.parts
        for target, argument in zip(inputs, arguments, strict=True):
            target[:] = argument
        run()
        return outputs


class _Buffers(threading.local):
    """Each thread has its own, or one could read another's answer."""

    def __init__(self, function: ca.Function) -> None:
        inputs = [np.zeros(function.nnz_in(i)) for i in range(function.n_in())]
        outputs = tuple(np.zeros(function.nnz_out(i)) for i in range(function.n_out()))
        self._buffer, run = function.buffer()
        for i, array in enumerate(inputs):
            self._buffer.set_arg(i, array.data)
        for i, array in enumerate(outputs):
            self._buffer.set_res(i, array.data)
        self.parts = inputs, run, outputs


def in_symbols(function: Function, *arguments: ca.SX | ca.MX) -> list[ca.SX | ca.MX]:
    """What a small model's function gives for symbols, so that it can be part of a larger one."""
    assert isinstance(function, Evaluator)
    return function.function.call(list(arguments))


def pick(vector: ca.SX, positions: Sequence[int] | Array) -> ca.SX:
    """Some entries of a column, as a column."""
    return ca.vec(vector.nz[np.asarray(positions, dtype=int).tolist()]) if len(positions) else ca.SX(0, 1)


def jacobian(outputs: ca.SX, inputs: ca.SX, *, whole: bool = False) -> tuple[Array, Array, ca.SX]:
    """The rows, columns and formulas of the derivatives that are not always zero.

    Taking the matrix `whole` is quicker for a small graph of short formulas.
    """
    if whole or min(outputs.numel(), inputs.numel()) < WHOLE_JACOBIAN_BELOW:
        matrix = ca.jacobian(outputs, inputs)
        rows, columns = matrix.sparsity().get_triplet()
        return np.array(rows, dtype=int), np.array(columns, dtype=int), _nonzeros(matrix)
    # A dense row makes CasADi sweep the whole graph once for each of its entries. Row by row, it
    # sweeps each row's own graph once.
    starts, columns = ca.jacobian_sparsity(outputs, inputs).get_crs()
    gradients = [
        ca.densify(ca.gradient(output, inputs.nz[columns[start:stop]]))
        for output, start, stop in zip(ca.vertsplit(outputs), starts, starts[1:], strict=False)
        if stop > start
    ]
    return (np.repeat(np.arange(outputs.numel()), np.diff(starts)), np.array(columns, dtype=int), ca.vcat(gradients))


def _nonzeros(matrix: ca.SX) -> ca.SX:
    return ca.vec(matrix.nz[:]) if matrix.nnz() else ca.SX(0, 1)
