from .object_library import Coupling

SCALAR_CURRENT = Coupling(name="SCALAR_CURRENT", value="complex(0,1)*e", order={"QED": 1})
ELECTRON_CURRENT = Coupling(name="ELECTRON_CURRENT", value="-complex(0,1)*e", order={"QED": 1})
SEAGULL = Coupling(name="SEAGULL", value="2*complex(0,1)*e**2", order={"QED": 2})
CUBIC = Coupling(name="CUBIC", value="-complex(0,1)*lam*v", order={"NP": 1})
QUARTIC = Coupling(name="QUARTIC", value="-complex(0,1)*lam", order={"NP": 2})
