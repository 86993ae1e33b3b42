from .object_library import Parameter

ZERO = Parameter(name="ZERO", nature="internal", type="real", value="0")
alpha = Parameter(name="alpha", nature="external", type="real", value=0.0072973526)
v = Parameter(name="v", nature="external", type="real", value=246.22)
lam = Parameter(name="lam", nature="external", type="real", value=1)
ME = Parameter(name="ME", nature="external", type="real", value=0.000511)
MH = Parameter(name="MH", nature="external", type="real", value=125)
MS = Parameter(name="MS", nature="external", type="real", value=200)
e = Parameter(name="e", nature="internal", type="real", value="cmath.sqrt(4*cmath.pi*alpha)")
