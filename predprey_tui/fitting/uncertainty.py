"""Standard errors of a fit, and the settings that the observations cannot tell apart."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from predprey_tui.dynamics.system.flow import Array

# Differences of solutions are good to about 1e-7, so a direction this weak has no effect at all.
_FLAT = 1e-6
_INVOLVED = 1e-4  # A smaller share in a flat direction is the noise of those differences.


def standard_errors(errors: Array, slopes: Array) -> tuple[list[float | None], list[list[int]]]:
    """Those of the linearised problem (Seber and Wild 1989), for independent errors of one size;
    and the groups of coordinates that can move together and not change the fit, which have none."""
    _, strengths, directions = np.linalg.svd(slopes, full_matrices=False)
    is_flat = strengths <= _FLAT * strengths[0]
    links = np.abs(directions[is_flat].T @ directions[is_flat]) > _INVOLVED
    is_loose = np.diagonal(links)
    _, group_of = connected_components(links)
    groups = [
        np.flatnonzero(is_loose & (group_of == group)).tolist()
        for group in dict.fromkeys(group_of[is_loose])
    ]
    freedom = len(errors) - int((~is_flat).sum())
    if freedom <= 0:
        return [None] * len(is_loose), groups
    spread = np.linalg.norm(directions[~is_flat] / strengths[~is_flat, None], axis=0)
    sizes = spread * np.linalg.norm(errors) / np.sqrt(freedom)
    return [None if loose else float(x) for loose, x in zip(is_loose, sizes, strict=True)], groups
