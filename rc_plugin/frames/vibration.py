"""The free vibration of a structure whose stiffness is all known and whose mass is at its nodes."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from rc_plugin.arrays import Floats
from rc_plugin.errors import AnalysisError
from rc_plugin.frames.static import factorised
from rc_plugin.frames.structure import Structure


def lowest_modes(structure: Structure, count: int) -> tuple[Floats, Floats]:
    """ω², rising, and shapes (modes, nodes, 6) of any size.

    The flexibility is taken at the masses alone, so that no error grows where there is none.
    """
    masses, ties = structure.masses.ravel(), structure.constraints
    massed = np.flatnonzero(masses * structure.moves.ravel())
    weighted = sparse.csr_array(sparse.diags_array(np.sqrt(masses[massed])) @ ties[massed])
    solve, loads = factorised(structure).solve, sparse.csr_array(weighted.T)
    size = len(massed)
    if count >= size - 1:
        flexibilities, vectors = np.linalg.eigh(weighted @ solve(loads.toarray()))
    else:
        operator = LinearOperator((size, size), lambda y: weighted @ solve(loads @ y), dtype=float)
        try:
            flexibilities, vectors = eigsh(operator, count, v0=np.sin(np.arange(size) ** 2 + 1))
        except ArpackError as error:
            raise AnalysisError("The search for the modes did not settle.") from error
    order = np.argsort(-flexibilities)[:count]
    shapes = ties @ solve(loads @ vectors[:, order])
    return 1 / flexibilities[order], shapes.T.reshape(len(order), -1, 6)
