(* H -> g(k1) g(k2) through a top quark, in the form that FCFAConvert gives. The colour factor is delta/2. *)

SPD[k1] = 0;
SPD[k2] = 0;
SPD[k1, k2] = SMP["m_H"]^2/2;

triangle = {
  (* the quark runs one way *)
  (DiracTrace[(DiracGamma[Momentum[-k1 + q, D], D] + SMP["m_t"]) .
    ((-I)*DiracGamma[LorentzIndex[Lor1, D], D]*SMP["g_s"]) . (DiracGamma[Momentum[q, D], D] + SMP["m_t"]) .
    ((-I)*DiracGamma[LorentzIndex[Lor2, D], D]*SMP["g_s"]) . (DiracGamma[Momentum[k2 + q, D], D] + SMP["m_t"]) .
    (((-1/2*I)*SMP["e"]*SMP["m_t"])/(SMP["m_W"]*SMP["sin_W"]))]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_t"]],
    PropagatorDenominator[-Momentum[k1, D] + Momentum[q, D], SMP["m_t"]],
    PropagatorDenominator[Momentum[k2, D] + Momentum[q, D], SMP["m_t"]]]*
    Pair[LorentzIndex[Lor1, D], Momentum[Polarization[k1, -I, Transversality -> True], D]]*
    Pair[LorentzIndex[Lor2, D], Momentum[Polarization[k2, -I, Transversality -> True], D]]*
    SUNTF[{SUNIndex[Glu2]}, SUNFIndex[Col4], SUNFIndex[Col5]]*
    SUNTF[{SUNIndex[Glu3]}, SUNFIndex[Col5], SUNFIndex[Col4]]*SumOver[SUNFIndex[Col4], 3]*
    SumOver[SUNFIndex[Col5], 3])/((2*Pi)^D),
  (* and the other *)
  (DiracTrace[(DiracGamma[Momentum[-k2 + q, D], D] + SMP["m_t"]) .
    ((-I)*DiracGamma[LorentzIndex[Lor2, D], D]*SMP["g_s"]) . (DiracGamma[Momentum[q, D], D] + SMP["m_t"]) .
    ((-I)*DiracGamma[LorentzIndex[Lor1, D], D]*SMP["g_s"]) . (DiracGamma[Momentum[k1 + q, D], D] + SMP["m_t"]) .
    (((-1/2*I)*SMP["e"]*SMP["m_t"])/(SMP["m_W"]*SMP["sin_W"]))]*
    FeynAmpDenominator[PropagatorDenominator[Momentum[q, D], SMP["m_t"]],
    PropagatorDenominator[-Momentum[k2, D] + Momentum[q, D], SMP["m_t"]],
    PropagatorDenominator[Momentum[k1, D] + Momentum[q, D], SMP["m_t"]]]*
    Pair[LorentzIndex[Lor1, D], Momentum[Polarization[k1, -I, Transversality -> True], D]]*
    Pair[LorentzIndex[Lor2, D], Momentum[Polarization[k2, -I, Transversality -> True], D]]*
    SUNTF[{SUNIndex[Glu2]}, SUNFIndex[Col4], SUNFIndex[Col5]]*
    SUNTF[{SUNIndex[Glu3]}, SUNFIndex[Col5], SUNFIndex[Col4]]*SumOver[SUNFIndex[Col4], 3]*
    SumOver[SUNFIndex[Col5], 3])/((2*Pi)^D)
};
