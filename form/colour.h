* colour.h: the algebra of SU(N), with tr T^a T^b = delta^ab/2 and [T^a,T^b] = i f^abc T^c.
*
* The entry point is ReduceColour:
*
*     #include- colour.h
*     Indices a=ColourNA, i=ColourN, j=ColourN, k=ColourN;
*     Local F = ColourT(i,k,a)*ColourT(k,j,a);
*     #call ReduceColour
*
* An adjoint index has the dimension ColourNA and a fundamental one ColourN, so d_ is the unit matrix of both.

#ifndef `PYFORMCOLOUR'
#define PYFORMCOLOUR

Off statistics;
Symbols ColourN, ColourNA;  * N and N^2 - 1
CTensor ColourT;            * ColourT(i,j,a,b,...) = (T^a T^b ...)_ij
CTensor ColourTr;           * ColourTr(a,b,...) = tr T^a T^b ...
CTensors ColourF, ColourD;  * f^abc and d^abc
Indices pfca=ColourNA, pfcb=ColourNA, pfcc=ColourNA;
Indices pfci=ColourN, pfcj=ColourN, pfck=ColourN, pfcl=ColourN;
.global

#procedure JoinGenerators
* Multiplies the matrices that share a fundamental index, and takes the shortest traces:
*
*     tr 1 = N,   tr T^a = 0,   tr T^a T^b = delta^ab/2
  id ColourT(pfci?,pfcj?) = d_(pfci,pfcj);
  id ColourT(pfci?,pfcj?,?a)*ColourT(pfcj?,pfck?,?b) = ColourT(pfci,pfck,?a,?b);
  id ColourT(pfci?,pfci?,?a) = ColourTr(?a);
  id ColourTr = ColourN;
  id ColourTr(pfca?) = 0;
  id ColourTr(pfca?,pfcb?) = d_(pfca,pfcb)/2;
#endprocedure

#procedure ColourFierz
* Removes one summed adjoint index from chains and traces, by
*
*     T^a_ij T^a_kl = (delta_il delta_kj - delta_ij delta_kl/N)/2
*
* The generators stand in one trace, one chain, two traces, a chain and a trace, or two chains. Neighbours go first,
* as T^a T^a = (N - 1/N)/2, since they add no new structure.
  id,once,ifmatch->pfDone, ColourTr(?a,pfca?,pfca?,?b) = ColourTr(?a,?b)*(ColourN - 1/ColourN)/2;
  id,once,ifmatch->pfDone, ColourT(pfci?,pfcj?,?a,pfca?,pfca?,?b) = ColourT(pfci,pfcj,?a,?b)*(ColourN - 1/ColourN)/2;
  id,once,ifmatch->pfDone, ColourTr(?a,pfca?,?b,pfca?,?c) =
      (ColourTr(?a,?c)*ColourTr(?b) - ColourTr(?a,?b,?c)/ColourN)/2;
  id,once,ifmatch->pfDone, ColourT(pfci?,pfcj?,?a,pfca?,?b,pfca?,?c) =
      (ColourT(pfci,pfcj,?a,?c)*ColourTr(?b) - ColourT(pfci,pfcj,?a,?b,?c)/ColourN)/2;
  id,once,ifmatch->pfDone, ColourTr(?a,pfca?,?b)*ColourTr(?c,pfca?,?d) =
      (ColourTr(?a,?d,?c,?b) - ColourTr(?a,?b)*ColourTr(?c,?d)/ColourN)/2;
  id,once,ifmatch->pfDone, ColourT(pfci?,pfcj?,?a,pfca?,?b)*ColourTr(?c,pfca?,?d) =
      (ColourT(pfci,pfcj,?a,?d,?c,?b) - ColourT(pfci,pfcj,?a,?b)*ColourTr(?c,?d)/ColourN)/2;
  id,once,ifmatch->pfDone, ColourT(pfci?,pfcj?,?a,pfca?,?b)*ColourT(pfck?,pfcl?,?c,pfca?,?d) =
      (ColourT(pfci,pfcl,?a,?d)*ColourT(pfck,pfcj,?c,?b)
       - ColourT(pfci,pfcj,?a,?b)*ColourT(pfck,pfcl,?c,?d)/ColourN)/2;
#endprocedure

#procedure ColourVertexAsTraces
* Writes one f or d with traces:
*
*     f^abc = -2i (tr T^a T^b T^c - tr T^c T^b T^a),   d^abc = 2 (tr T^a T^b T^c + tr T^c T^b T^a)
  id,once,ifmatch->pfDone, ColourF(pfca?,pfcb?,pfcc?) = -2*i_*(ColourTr(pfca,pfcb,pfcc) - ColourTr(pfcc,pfcb,pfca));
  id,once,ifmatch->pfDone, ColourD(pfca?,pfcb?,pfcc?) = 2*(ColourTr(pfca,pfcb,pfcc) + ColourTr(pfcc,pfcb,pfca));
#endprocedure

#procedure ReduceColour
* Expects products of ColourT, ColourTr, ColourF, ColourD and d_, in which an index stands at most twice. Leaves
* ColourT, ColourTr of three or more generators and d_, with no summed adjoint index, times powers of ColourN and i_.
* A pass takes one step in each term, and like terms are added before the next, so that their number stays small.
  #do pfPASS = 1,1
    repeat;
      #call JoinGenerators
    endrepeat;
    id ColourNA = ColourN^2 - 1;
    CycleSymmetrize ColourTr;
    .sort:colour;
    #call ColourFierz
    #call ColourVertexAsTraces
    goto pfFinished;
    label pfDone;
    redefine pfPASS "0";
    label pfFinished;
    .sort:colour step;
  #enddo
#endprocedure

#endif
