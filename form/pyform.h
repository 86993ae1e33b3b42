* pyform.h: one-loop reduction after Fleischer, Jegerlehner and Tarasov, "Algebraic reduction of one-loop
* Feynman graph amplitudes". Equations are named by their LaTeX labels. Include this file first, and define LINES,
* the number of lines, before calling a procedure. Names that start with pf are internal.
*
* An integral is written like its integrand, with D_j = (q+p_j)^2 - m_j^2 and p_1 = 0:
*
*     Dplus^l * Den1^-nu1 * Den2^-nu2 * ... * Num(v,w,...)
*
* is the integral of (q.v)(q.w).../(D_1^nu1 D_2^nu2 ...) in d+2l dimensions. Vectors are numbered: 0 is the auxiliary
* vector a of eq. aderiv, 1 to LINES are the offsets p_j, and the rest are the caller's.
*
* operators.h    ApplyOperators
* tensor.h       TensorOperator, ProjectOnLines, ExpandNumerator, OpenSlots, DistributeSlots
* recurrences.h  LowerPowerAndDimension, LowerDimension, RaiseDimension, IntegrateByParts, LowerPowerWithoutGram,
*                SumOfRaisedLines, RemoveLine, MovePowerToLine, UltravioletPole
* strategy.h     ChooseRule, ApplyRules, ReduceOneStep
* traces.h       JoinChains, TraceLine, ContractEpsilons
* whole.h        ReduceWithTables; included by the caller, if at all
* spinlines.h    SortByStructure, UseProjectors, LabelSummedIndices, DiracEquation, SortChains

#ifndef `PYFORM'
#define PYFORM
#define MAXLINES "32"

Off statistics;
Symbol d;
Dimension d;

* Integrals.
Symbols Dplus, Den1,...,Den`MAXLINES';
CFunction Num;

* Operators on the integral that they multiply.
Symbols Dim, Total, DimUp;          * its dimension; N, the sum of its powers; d+
CFunctions Power, Line, Up, Down;   * nu_j; 1 if line j is there, else 0; j+; k-
CFunction Probe;                    * Probe(v) is one more factor q.v
CFunctions Inverse, OverD;          * Inverse(x) is 1/x, and becomes OverD(n) = 1/(d+n)

* Kinematics of the lines that an integral has. The procedures leave these for the caller to fill in.
CFunction Cayley;   * Cayley(i,j) = Y_ij = m_i^2 + m_j^2 - (p_i-p_j)^2
CFunction InvC;     * InvC(j,k)   = (j;k)/(), the inverse of the modified Cayley matrix; j and k may be 0
CFunction InvY;     * InvY(j,k)   = (0 j;0 k)/(0;0), the inverse of Y
CFunction Weight;   * Weight(j)   = (0;j)/(0;0), and Weight(0) = ()/(0;0)
CFunction Null;     * Null(k)     = z_k, for a null vector (z_0, z) of the modified Cayley matrix
CFunction Dot;      * Dot(v,w)    = v.w
CFunction Leg;      * Leg(j,o,v)  = (p_j-p_o).v
CFunction Gap;      * Gap(j,o)    = (p_j^2-m_j^2) - (p_o^2-m_o^2)
CFunction Dual;     * Dual(k,v)   = sum_j InvC(k,j) p_j.v; see ProjectOnLines for six lines
CFunction Perp;     * Perp(v,w)   = v.w - 2 sum_k Dual(k,v) p_k.w, the product of the parts outside the lines' span

* Each rule acts on the terms that hold its marker.
CFunctions UseT, UseExpansion, UseEight, UseSix, UseGramFree, UseMove;
Symbols UseProjection, UseNine, UseNineUpwards, UseExtra, UseNull, UsePole, Master;

* Sector(case,o) tells ChooseRule what the caller knows about the lines; strategy.h lists the cases.
CFunction Sector;
Symbols Regular, Pentagon, ZeroCayley, Removable, Hexagon, ZeroGram, ZeroBoth, Coefficient, Pole;

* Numerators. The first argument of each of these is the number of a spin line, but for Pass and Slots.
Vectors Loop, Aux;          * q and a
Vectors Larin5, Axial5;     * in Gam: gamma5 in Larin's scheme; the same, to be symmetrised with the matrix before it
NTensors Gam, Gam5;         * Gam(l,x) is a gamma matrix, Gam(l) the unit matrix, Gam5(l) an anticommuting gamma5
NTensor Pass;               * a function that passes through, linear in its indices
CTensor Chain;              * Chain(l,x,y,...) is the product of all gamma matrices of line l
CTensors Five, Chiral;      * to the right of a chain: gamma5; Chiral(l,6) = 1 + gamma5 and Chiral(l,7) = 1 - gamma5
CTensors LeftEnd, RightEnd; * numbered spinors
CTensor Passed;             * a Pass, with its position in the term as its first two arguments
CTensor Slots;              * Slots(mu,nu,...) is q(mu)*q(nu)*...
Vectors LeftP, RightP;      * the momenta of the spinors, in DiracEquation
Symbol Scheme;              * marks terms that depend on the scheme for gamma5 or the epsilon tensor
Symbol Moved;               * marks terms whose chains have changed

Symbols pfi, pfj, pfk, pfn, pfo, pfv, pfw, pfx, pfcase;
Indices pfl, pfmu, pfnu, pfro, pfsi;
Vector pfp;
CFunctions pfNow, pfWith, pfPairs, pfCount, pfRaised;
NFunction pfHead;
CTensors pfT, pfEps, pfNext, pfRest, pfTodo, pfOn;
.global

#include- operators.h
#include- tensor.h
#include- recurrences.h
#include- strategy.h
#include- traces.h
#include- spinlines.h
#endif
