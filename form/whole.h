* A whole reduction in one FORM program, from tables of the kinematics. Include this after pyform.h.
*
* The first two indices of a table are the caller's number for a family of lines, and the sum of 2^(j-1) over the
* lines j that an integral has. The others are the arguments of the function whose name follows "Value".

CTable sparse, ValueSector(2);
CTable sparse, ValueMaster(2);
#do f = {Weight,Null}
  CTable sparse, Value`f'(3);
#enddo
#do f = {InvC,InvY,Dot,Gap,Dual,Perp}
  CTable sparse, Value`f'(4);
#enddo
CTable sparse, ValueLeg(5);
CFunction pfLines;

#procedure ReduceWithTables(FAMILY)
* One step for each integral. A master loses its Num, which is how the caller can tell when all are done.
  if (count(Num,1));
    Multiply pfLines(0);
    #do k = 1,`LINES'
      if (count(Den`k',1) < 0) id pfLines(pfn?) = pfLines(pfn+2^{`k'-1});
    #enddo
    id pfLines(0) = 0;
    id pfLines(pfn?) = pfLines(pfn)*ValueSector(`FAMILY',pfn);
  endif;
  #call ReduceOneStep
  #do f = {Weight,Null,InvC,InvY,Dot,Gap,Dual,Perp,Leg}
    repeat id pfLines(pfn?)*`f'(?a) = pfLines(pfn)*Value`f'(`FAMILY',pfn,?a);
  #enddo
  if (count(Master,1));
    id Master*Num*pfLines(pfn?) = ValueMaster(`FAMILY',pfn);
    Multiply replace_(<Den1,1>,...,<Den`LINES',1>);
  endif;
  id pfLines(pfn?) = 1;
#endprocedure

#procedure SlotsToProbes
* Eq. (5): r open indices of q are derivatives of (q.a)^r. Leaves integrals as ReduceWithTables expects them.
  id Slots(?s) = Slots(?s)*Probe(0)^nargs_(?s);
  #call ApplyOperators
#endprocedure

* Two ways to keep the coefficients short between steps. The caller declares rat, Kin and Layer.

#procedure CollectRatios(?SCALES)
* Takes 1/(d+n) and the given symbols into the PolyRatFun rat, where rat(a,b) = a/b.
  id OverD(pfn?) = rat(1,d+pfn);
  #do x = {`?SCALES',}
    #if "`x'" != ""
      id `x'^pfn?pos_ = rat(`x'^pfn,1);
    #endif
  #enddo
  .sort:coefficients;
#endprocedure

#procedure CollectLayers
* Replaces each coefficient by Layer(n), which stands for FORM's extra symbol n.
  AntiBracket d,OverD,Kin,Layer;
  .sort:coefficients;
  Collect pfWith;
  ArgToExtraSymbol tonumber,pfWith;
  id pfWith(pfn?) = Layer(pfn);
  .sort:layer;
#endprocedure

* Back to the caller's names. Factors that do not commute are written out one by one, to the left of pfHead.
* A name comes last among the arguments, since it may hold commas.

#procedure StartNaming
* Undoes the numbering of JoinChains: the arguments i,j of Passed are the position 100(i-1) + (j-1).
  Multiply left pfHead(1);
  id Passed(?a) = pfWith(?a);
  id pfWith(pfi?,pfj?,?a) = pfWith(100*pfi+pfj-101,?a);
#endprocedure

#procedure NameFunction(I,J,K,?NAME)
* Writes out the function with the number I,J,K if it is the next. To be repeated, together with those for the others.
  id pfHead(pfn?)*pfWith(pfn?,`I',`J',`K',?a) = `?NAME'(?a)*pfHead(pfn+1);
#endprocedure

#procedure NameSpinor(END,L,NUMBER,?NAME)
* Writes out a spinor of chain L. END is LeftEnd or RightEnd.
  id pfHead(pfn?)*`END'(`L',`NUMBER') = `?NAME'*pfHead(pfn);
#endprocedure

#procedure NameSpinLine(L,LINE)
* Writes out chain L as FORM's spin line LINE.
  id pfHead(pfn?)*Chain(`L',?a) = g_(`LINE',?a)*pfHead(pfn);
  #call pfNameGamma5(`L',`LINE')
#endprocedure

#procedure FinishNaming
  id pfHead(pfn?) = 1;
#endprocedure
