"""All particles and momenta flow out."""

from . import couplings as C
from . import lorentz as L
from . import particles as P
from .object_library import Vertex

V1 = Vertex(name="V1", particles=[P.a, P.Sp, P.Sm], color=["1"], lorentz=[L.VSS], couplings={(0, 0): C.SCALAR_CURRENT})
V2 = Vertex(name="V2", particles=[P.a, P.a, P.Sp, P.Sm], color=["1"], lorentz=[L.VVSS], couplings={(0, 0): C.SEAGULL})
V3 = Vertex(name="V3", particles=[P.H, P.Sp, P.Sm], color=["1"], lorentz=[L.SSS], couplings={(0, 0): C.CUBIC})
V4 = Vertex(name="V4", particles=[P.H, P.H, P.Sp, P.Sm], color=["1"], lorentz=[L.SSSS], couplings={(0, 0): C.QUARTIC})
V5 = Vertex(
    name="V5", particles=[P.ep, P.em, P.a], color=["1"], lorentz=[L.FFV], couplings={(0, 0): C.ELECTRON_CURRENT}
)
