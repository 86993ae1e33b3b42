* All algebra of gamma5 and of the epsilon tensor, with Tr[a b c d gamma5] = 4 e_(a,b,c,d).
* The caller declares the set FourDimensional, of vectors that do not hold q.
*
* A scheme is one case of ChooseScheme, which says three things:
*
*   pfPLACE     the procedure that rewrites Gam5(L) and Vertex5 on a traced line L, before JoinChains
*   pfTRACE     the procedure that then takes gamma5 out of Chain(L,...), and leaves an ordinary trace
*   pfEPSILONS  the most e_ in a term whose product the scheme prescribes
*
* On an open line gamma5 anticommutes in every scheme.

#define pfPLACE "pfPlaceAnticommuting"
#define pfTRACE "pfTraceAsWritten"
#define pfEPSILONS "1"

#procedure ChooseScheme(SCHEME)
* Holds until it is called again. The names are those of pyform_reduce/core/schemes.py.
  #switch `SCHEME'
    #case anticommuting
      #redefine pfPLACE "pfPlaceAnticommuting"
      #redefine pfTRACE "pfTraceAnticommuting"
      #redefine pfEPSILONS "1"
      #break
    #case larin
      #redefine pfPLACE "pfPlaceLarin"
      #redefine pfTRACE "pfTraceLarin"
      #redefine pfEPSILONS "2"
      #break
    #default
      #message gamma5.h has no scheme `SCHEME'
      #terminate 1
  #endswitch
#endprocedure

#procedure pfTraceAsWritten(L)
* For a caller who chooses no scheme, and writes Gam5, Larin5 or Axial5 for each gamma5.
  #call pfMarkReadingPoint(`L')
  #call pfTraceLarin(`L')
#endprocedure

* ---- An anticommuting gamma5: {gamma5, g(mu)} = 0 and gamma5^2 = 1.

#procedure pfPlaceAnticommuting(L)
* Gam5 stays as it is, and an axial vertex needs no care.
  id Gam(`L',Vertex5) = 1;
#endprocedure

#procedure pfPassMatrix
* For JoinChains. The matrix pfNext joins its chain from the right of Five:  gamma5 g(mu) = - g(mu) gamma5.
  id pfNext(pfl?,pfmu?)*Five(pfl?) = - pfNext(pfl,pfmu)*Five(pfl);
#endprocedure

#procedure pfJoinGamma5
* For JoinChains. A Gam5 that is next in the product goes to the end of its chain, where gamma5^2 = 1.
  id pfHead(pfn?)*Gam5(pfl?) = pfHead(pfn)*Five(pfl);
  id Five(pfl?)*Five(pfl?) = 1;
#endprocedure

#procedure pfMarkReadingPoint(L)
* With six matrices, two of them d-dimensional, it matters where an anticommuting gamma5 is moved to.
  if (match(Five(`L')) && match(Chain(`L',pfl?,pfmu?,pfnu?,pfro?,pfsi?,?a)));
    id Chain(`L',?a) = Chain(`L',?a)*pfOn(?a);
    #call pfCountDDimensional
    id pfCount(pfn?) = Scheme^theta_(pfn-2);
  endif;
#endprocedure

#procedure pfTraceAnticommuting(L)
  #call pfMarkReadingPoint(`L')
  #call pfTraceLastGamma5(`L')
#endprocedure

* ---- Larin's scheme: gamma5 = e_(mu,nu,ro,si) g(mu) g(nu) g(ro) g(si)/24, where it stands.

#procedure pfPlaceLarin(L)
* Each gamma5 keeps its place in the chain. So does a unit matrix, for now: it ends an axial vertex.
  id Gam5(`L') = Gam(`L',Larin5);
  id Gam(`L') = Gam(`L',pfUnit);
#endprocedure

#procedure pfLarinVertex(L)
* A gamma5 right after the mark Vertex5 makes an axial vertex with the matrix before the mark:
*
*     g(mu) gamma5 -> (g(mu) gamma5 - gamma5 g(mu))/2
  repeat id Chain(`L',?a,Vertex5,Larin5,?b) = Chain(`L',?a,Axial5,?b);
  repeat id Chain(`L',?a,Vertex5,?b) = Chain(`L',?a,?b);
  repeat id Chain(`L',?a,pfUnit,?b) = Chain(`L',?a,?b);
  repeat id Chain(`L',?a,pfmu?,Axial5,?b) = (Chain(`L',?a,pfmu,Larin5,?b) - Chain(`L',?a,Larin5,pfmu,?b))/2;
#endprocedure

#procedure pfContractFirstPair(L)
* With their e_ contracted, the first two of Larin's gamma5 turn the product X of the matrices between them into
*
*     gamma5 X gamma5 = (T^4 - (6d-8) T^2 + 3d(d-2)) X/24,
*
* where T multiplies an antisymmetrised product of n matrices by d-2n, as g(mu) X g(mu) does up to a sign.
  id once Chain(`L',?a,Larin5,?b,Larin5,?c) = pfRest(?a)*pfOn(?b)*pfTodo(?c);
  repeat id pfRest(?a,Larin5,?b)*pfOn(?c)*pfTodo(?e) = pfRest(?a)*pfOn(?b)*pfTodo(?c,Larin5,?e);
  repeat id pfOn(?a,Larin5,?b)*pfTodo(?c) = pfOn(?a)*pfTodo(?b,Larin5,?c);
  Multiply (pfCount(4) - (6*d-8)*pfCount(2) + 3*d*(d-2))/24;
  repeat;
    id pfCount(pfn?pos_)*pfOn(?a) = pfCount(pfn-1)*((d-2*nargs_(?a))*pfOn(?a) + 4*distrib_(-1,2,pfNext,pfOn,?a));
    id pfNext(pfmu?,pfnu?) = d_(pfmu,pfnu);
  endrepeat;
  id pfCount(0) = 1;
  id pfRest(?a)*pfOn(?b)*pfTodo(?c) = Chain(`L',?a,?b,?c);
#endprocedure

#procedure pfTraceLarin(L)
* The gamma5 are contracted in pairs, in the order of writing; with three or more that is a choice. One that is left
* goes to the end by the cyclicity of the trace.
  #call pfLarinVertex(`L')
  if (match(Chain(`L',?a,Larin5,?b,Larin5,?c,Larin5,?e))) Multiply Scheme;
  while (match(Chain(`L',?a,Larin5,?b,Larin5,?c)));
    #call pfContractFirstPair(`L')
  endwhile;
  id Chain(`L',?a,Larin5,?b) = Chain(`L',?b,?a)*Five(`L');
  #call pfTraceLastGamma5(`L')
#endprocedure

* ---- What the schemes share.

#procedure pfCountDDimensional
* pfOn(...) becomes pfCount(n), for the n of its arguments that have components beyond four dimensions.
  repeat id pfOn(?a,pfp?FourDimensional,?b) = pfOn(?a,?b);
  id pfOn(?a) = pfCount(nargs_(?a));
#endprocedure

#procedure pfTraceLastGamma5(L)
* One gamma5 at the end of a trace takes four of the matrices, in every way and with the sign of the permutation:
*
*     Tr[X gamma5] = sum_{a,b,c,d in X} sign e_(a,b,c,d) Tr[X without a,b,c,d]
  id Chain(`L',?a)*Five(`L') = distrib_(-1,4,pfEps,pfRest,?a);
  id pfEps(?a)*pfRest(?b) = e_(?a)*Chain(`L',?b);
#endprocedure

#procedure ContractEpsilons(SCHEME)
* Replaces pairs of e_ by determinants of d-dimensional metrics. Where the scheme does not prescribe that, it is a
* choice, which matters if two of them have d-dimensional arguments.
  #call ChooseScheme(`SCHEME')
  if (count(e_,1) > `pfEPSILONS');
    id e_(pfmu?,pfnu?,pfro?,pfsi?) = pfEps(pfmu,pfnu,pfro,pfsi)*pfOn(pfmu,pfnu,pfro,pfsi);
    #call pfCountDDimensional
    id pfCount(0) = 1;
    if (count(pfCount,1) > 1) Multiply Scheme;
    id pfCount(pfn?) = 1;
    id pfEps(?a) = e_(?a);
  endif;
  Contract 0;
#endprocedure

* ---- Open lines.

#procedure UseProjectors
* Writes 1 and gamma5 at the end of each chain with 1 + gamma5 and 1 - gamma5.
  id Chain(pfl?,?a) = Chain(pfl,?a)*(Chiral(pfl,6) + Chiral(pfl,7))/2;
  repeat id Five(pfl?)*Chiral(pfl?,6) = Chiral(pfl,6);
  repeat id Five(pfl?)*Chiral(pfl?,7) = - Chiral(pfl,7);
#endprocedure

#procedure pfMassPastGamma5(L)
* For DiracEquation. pfNext(L) marks a term in which p-slash has passed what stands at the end of the chain:
*
*     p-slash gamma5 = - gamma5 p-slash,      p-slash (1 + gamma5) = (1 - gamma5) p-slash
  id pfNext(`L')*Five(`L') = - Five(`L');
  id pfNext(`L')*Chiral(`L',6) = Chiral(`L',7);
  id pfNext(`L')*Chiral(`L',7) = Chiral(`L',6);
  id pfNext(`L') = 1;
#endprocedure

#procedure pfNameGamma5(L,LINE)
* For NameSpinLine. Writes the end of chain L with FORM's own matrices of spin line LINE.
  id pfHead(pfn?)*Five(`L') = g5_(`LINE')*pfHead(pfn);
  id pfHead(pfn?)*Chiral(`L',6) = g6_(`LINE')*pfHead(pfn);
  id pfHead(pfn?)*Chiral(`L',7) = g7_(`LINE')*pfHead(pfn);
#endprocedure
