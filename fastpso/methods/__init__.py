"""The search methods, as frozen dataclasses of their settings."""

from fastpso.methods._auto import Auto
from fastpso.methods._base import Method, get, names
from fastpso.methods._baselines import CLPSO, FIPS, GPSO, HGAPSO, HPSOGA
from fastpso.methods._csapso import CSAPSO
from fastpso.methods._ensemble import Ensemble
from fastpso.methods._hybrid import FSHPSOE, FSHPSOEAA, HPSOE
from fastpso.methods._mspso import AMsPSO, MsPSO
from fastpso.methods._pso import PSO
from fastpso.methods._tpme import EPSOM, LDWPSO, MPSO, PSOM, TPME

__all__ = [
    "CLPSO",
    "CSAPSO",
    "EPSOM",
    "FIPS",
    "FSHPSOE",
    "FSHPSOEAA",
    "GPSO",
    "HGAPSO",
    "HPSOE",
    "HPSOGA",
    "LDWPSO",
    "MPSO",
    "PSO",
    "PSOM",
    "TPME",
    "AMsPSO",
    "Auto",
    "Ensemble",
    "Method",
    "MsPSO",
    "get",
    "names",
]
