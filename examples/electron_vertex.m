(* An electron p1 absorbs a photon and leaves with p2, in any covariant gauge, in the form that FCFAConvert gives.
   At tree level the amplitude is e ubar(p2) pol-slash u(p1). The spinors put p1 and p2 on their mass shell. *)

SPD[p1, p2] = SMP["m_e"]^2 - t/2;

vertex = {
  (* a photon across the vertex *)
  (Spinor[Momentum[p2, D], SMP["m_e"], 1] . (I*SMP["e"]*DiracGamma[LorentzIndex[Lor2, D], D] . DiracGamma[6] + I*
    SMP["e"]*DiracGamma[LorentzIndex[Lor2, D], D] . DiracGamma[7]) .
    (DiracGamma[Momentum[p2 + q, D], D] + SMP["m_e"]) . (I*SMP["e"]*DiracGamma[LorentzIndex[Lor1, D], D] .
    DiracGamma[6] + I*SMP["e"]*DiracGamma[LorentzIndex[Lor1, D], D] . DiracGamma[7]) .
    (DiracGamma[Momentum[p1 + q, D], D] + SMP["m_e"]) . (I*SMP["e"]*DiracGamma[LorentzIndex[Lor3, D], D] .
    DiracGamma[6] + I*SMP["e"]*DiracGamma[LorentzIndex[Lor3, D], D] . DiracGamma[7]) .
    Spinor[Momentum[p1, D], SMP["m_e"], 1]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[p1, D] + Momentum[q, D], SMP["m_e"]],
    PropagatorDenominator[Momentum[p2, D] + Momentum[q, D], SMP["m_e"]]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], 0]]*
    Pair[LorentzIndex[Lor2, D], LorentzIndex[Lor3, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], 0], PropagatorDenominator[Momentum[q, D], 0]]*
    (1 - GaugeXi[A])*Pair[LorentzIndex[Lor2, D], Momentum[q, D]]*Pair[LorentzIndex[Lor3, D], Momentum[q, D]])*
    Pair[LorentzIndex[Lor1, D], Momentum[Polarization[-p1 + p2, I, Transversality -> True], D]])/((2*Pi)^D)
};
