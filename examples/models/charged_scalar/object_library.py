"""The classes that the other files name. pyform-reduce does not need this file."""

from types import SimpleNamespace

Parameter = Coupling = Lorentz = Vertex = SimpleNamespace


class Particle(SimpleNamespace):
    def anti(self):
        flipped = {"name": self.antiname, "antiname": self.name, "pdg_code": -self.pdg_code, "charge": -self.charge}
        return Particle(**vars(self) | flipped)
