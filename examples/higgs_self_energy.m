(* The Higgs boson's self-energy in R_xi gauge, tadpoles included, in the form that FCFAConvert gives.
   Of the fermions, only the top quark has a mass. The sum does not depend on the gauge at s = m_H^2. *)

SPD[p] = s;

self = {
  (* W W *)
  (-I*SMP["e"]^2*SMP["m_W"]^2*Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor3, D]]*
    Pair[LorentzIndex[Lor2, D], LorentzIndex[Lor4, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]]*(1 - GaugeXi[W])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]])*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[p, D] + Momentum[q, D], SMP["m_W"]]]*
    Pair[LorentzIndex[Lor3, D], LorentzIndex[Lor4, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[p, D] + Momentum[q, D], SMP["m_W"]],
    PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]]*(1 - GaugeXi[W])*
    Pair[LorentzIndex[Lor3, D], Momentum[p + q, D]]*Pair[LorentzIndex[Lor4, D], Momentum[p + q, D]]))/((2*Pi)^D*
    SMP["sin_W"]^2),
  (* Z Z *)
  ((-1/2*I)*SMP["e"]^2*SMP["m_W"]^2*Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor3, D]]*
    Pair[LorentzIndex[Lor2, D], LorentzIndex[Lor4, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_Z"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_Z"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]]*(1 - GaugeXi[Z])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]])*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[p, D] + Momentum[q, D], SMP["m_Z"]]]*
    Pair[LorentzIndex[Lor3, D], LorentzIndex[Lor4, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[p, D] + Momentum[q, D], SMP["m_Z"]],
    PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]]*(1 - GaugeXi[Z])*
    Pair[LorentzIndex[Lor3, D], Momentum[p + q, D]]*Pair[LorentzIndex[Lor4, D], Momentum[p + q, D]]))/((2*Pi)^D*
    SMP["cos_W"]^4*SMP["sin_W"]^2),
  (* W+ G- *)
  ((I/4)*SMP["e"]^2*FeynAmpDenominator[PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[W]]*
    SMP["m_W"]]]*Pair[LorentzIndex[Lor1, D], Momentum[2 p + q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[2 p + q, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]]*(1 - GaugeXi[W])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]]))/((2*Pi)^D*
    SMP["sin_W"]^2),
  (* W- G+ *)
  ((I/4)*SMP["e"]^2*FeynAmpDenominator[PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[W]]*
    SMP["m_W"]]]*Pair[LorentzIndex[Lor1, D], Momentum[2 p + q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[2 p + q, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]]*(1 - GaugeXi[W])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]]))/((2*Pi)^D*
    SMP["sin_W"]^2),
  (* Z G0 *)
  ((I/4)*SMP["e"]^2*FeynAmpDenominator[PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[Z]]*
    SMP["m_Z"]]]*Pair[LorentzIndex[Lor1, D], Momentum[2 p + q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[2 p + q, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_Z"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_Z"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]]*(1 - GaugeXi[Z])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]]))/((2*Pi)^D*
    SMP["cos_W"]^2*SMP["sin_W"]^2),
  (* G+ G- *)
  ((-1/4*I)*SMP["e"]^2*SMP["m_H"]^4*FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*
    SMP["m_W"]], PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]])/((2*Pi)^D*
    SMP["m_W"]^2*SMP["sin_W"]^2),
  (* G0 G0 *)
  ((-1/8*I)*SMP["e"]^2*SMP["m_H"]^4*FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*
    SMP["m_Z"]], PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]])/((2*Pi)^D*
    SMP["m_W"]^2*SMP["sin_W"]^2),
  (* H H *)
  (((-9*I)/8)*SMP["e"]^2*SMP["m_H"]^4*FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_H"]],
    PropagatorDenominator[Momentum[p, D] + Momentum[q, D], SMP["m_H"]]])/((2*Pi)^D*SMP["m_W"]^2*SMP["sin_W"]^2),
  (* ghosts u+ u+ *)
  ((I/4)*SMP["e"]^2*SMP["m_W"]^2*GaugeXi[W]^2*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]],
    PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]])/((2*Pi)^D*SMP["sin_W"]^2),
  (* ghosts u- u- *)
  ((I/4)*SMP["e"]^2*SMP["m_W"]^2*GaugeXi[W]^2*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]],
    PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]])/((2*Pi)^D*SMP["sin_W"]^2),
  (* ghosts uZ uZ *)
  ((I/4)*SMP["e"]^2*SMP["m_W"]^2*GaugeXi[Z]^2*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]],
    PropagatorDenominator[Momentum[p, D] + Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]])/((2*Pi)^D*SMP["cos_W"]^4*
    SMP["sin_W"]^2),
  (* top quarks, of three colours *)
  ((-3*I)*DiracTrace[(DiracGamma[Momentum[q, D], D] + SMP["m_t"]) .
    ((((-1/2*I)*SMP["e"]*SMP["m_t"])/(SMP["m_W"]*SMP["sin_W"]))*DiracGamma[6] +
    (((-1/2*I)*SMP["e"]*SMP["m_t"])/(SMP["m_W"]*SMP["sin_W"]))*DiracGamma[7]) .
    (DiracGamma[Momentum[p + q, D], D] + SMP["m_t"]) . ((((-1/2*I)*SMP["e"]*SMP["m_t"])/(SMP["m_W"]*SMP["sin_W"]))*
    DiracGamma[6] + (((-1/2*I)*SMP["e"]*SMP["m_t"])/(SMP["m_W"]*SMP["sin_W"]))*DiracGamma[7])]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_t"]],
    PropagatorDenominator[Momentum[p, D] + Momentum[q, D], SMP["m_t"]]])/((2*Pi)^D),
  (* seagull W *)
  ((-1/2*I)*SMP["e"]^2*Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]]*(1 - GaugeXi[W])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]]))/((2*Pi)^D*
    SMP["sin_W"]^2),
  (* seagull Z *)
  ((-1/4*I)*SMP["e"]^2*Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_Z"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_Z"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]]*(1 - GaugeXi[Z])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]]))/((2*Pi)^D*
    SMP["cos_W"]^2*SMP["sin_W"]^2),
  (* seagull G+ *)
  ((-1/4*I)*SMP["e"]^2*SMP["m_H"]^2*FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*
    SMP["m_W"]]])/((2*Pi)^D*SMP["m_W"]^2*SMP["sin_W"]^2),
  (* seagull G0 *)
  ((-1/8*I)*SMP["e"]^2*SMP["m_H"]^2*FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*
    SMP["m_Z"]]])/((2*Pi)^D*SMP["m_W"]^2*SMP["sin_W"]^2),
  (* seagull H *)
  (((-3*I)/8)*SMP["e"]^2*SMP["m_H"]^2*FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_H"]]])/((2*
    Pi)^D*SMP["m_W"]^2*SMP["sin_W"]^2),
  (* tadpole W *)
  (((-3*I)/2)*SMP["e"]^2*SMP["m_H"]^2*FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_W"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]]*(1 - GaugeXi[W])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]]))/((2*Pi)^D*
    SMP["sin_W"]^2),
  (* tadpole Z *)
  (((-3*I)/4)*SMP["e"]^2*SMP["m_H"]^2*FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]]*
    (FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_Z"]]]*
    Pair[LorentzIndex[Lor1, D], LorentzIndex[Lor2, D]] -
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_Z"]],
    PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]]*(1 - GaugeXi[Z])*
    Pair[LorentzIndex[Lor1, D], Momentum[q, D]]*Pair[LorentzIndex[Lor2, D], Momentum[q, D]]))/((2*Pi)^D*
    SMP["cos_W"]^2*SMP["sin_W"]^2),
  (* tadpole G+ *)
  (((-3*I)/4)*SMP["e"]^2*SMP["m_H"]^4*FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]])/((2*Pi)^D*SMP["m_W"]^2*
    SMP["sin_W"]^2),
  (* tadpole G0 *)
  (((-3*I)/8)*SMP["e"]^2*SMP["m_H"]^4*FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]])/((2*Pi)^D*SMP["m_W"]^2*
    SMP["sin_W"]^2),
  (* tadpole H *)
  (((-9*I)/8)*SMP["e"]^2*SMP["m_H"]^4*FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_H"]]])/((2*Pi)^D*SMP["m_W"]^2*SMP["sin_W"]^2),
  (* tadpole u+ *)
  (((3*I)/4)*SMP["e"]^2*SMP["m_H"]^2*GaugeXi[W]*FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]])/((2*Pi)^D*SMP["sin_W"]^2),
  (* tadpole u- *)
  (((3*I)/4)*SMP["e"]^2*SMP["m_H"]^2*GaugeXi[W]*FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[W]]*SMP["m_W"]]])/((2*Pi)^D*SMP["sin_W"]^2),
  (* tadpole uZ *)
  (((3*I)/4)*SMP["e"]^2*SMP["m_H"]^2*GaugeXi[Z]*FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], Sqrt[GaugeXi[Z]]*SMP["m_Z"]]])/((2*Pi)^D*SMP["cos_W"]^2*
    SMP["sin_W"]^2),
  (* tadpole top *)
  ((-9/2)*SMP["e"]*SMP["m_H"]^2*DiracTrace[(DiracGamma[Momentum[q, D], D] + SMP["m_t"]) .
    ((((-1/2*I)*SMP["e"]*SMP["m_t"])/(SMP["m_W"]*SMP["sin_W"]))*DiracGamma[6] +
    (((-1/2*I)*SMP["e"]*SMP["m_t"])/(SMP["m_W"]*SMP["sin_W"]))*DiracGamma[7])]*
    FeynAmpDenominator[PropagatorDenominator[0, SMP["m_H"]]]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_t"]]])/((2*Pi)^D*SMP["m_W"]*SMP["sin_W"])
};
