* The recurrence relations for scalar integrals. Each marker stands for the left-hand side of its relation, as an
* operator on the integral I that it multiplies. ApplyOperators has to follow.

#procedure LowerPowerAndDimension
* Eq. (30):  () nu_j j+ d+ I = [ -(j;0) + sum_k (j;k) k- ] I
  id UseEight(pfj?) = - InvC(pfj,0) + sum_(pfk,1,`LINES', InvC(pfj,pfk)*Down(pfk));
#endprocedure

#procedure LowerDimension
* Eq. (31):  (d-N+1) () d+ I = [ (0;0) - sum_k (0;k) k- ] I
* Where (0;0) = 0 this is eq. (35), and removes a line.
  id UseNine = Inverse(Dim-Total+1)*(InvC(0,0) - sum_(pfk,1,`LINES', InvC(0,pfk)*Down(pfk)));
#endprocedure

#procedure RaiseDimension
* Eq. (31), solved for I:  (0;0) I = [ (d-N+1) () d+ + sum_k (0;k) k- ] I
  id UseNineUpwards = (Dim-Total+1)*Weight(0)*DimUp + sum_(pfk,1,`LINES', Weight(pfk)*Down(pfk));
#endprocedure

#procedure IntegrateByParts
* Eq. (28):  (0;0) nu_j j+ I = [ (1+N-d) (0;j) - sum_k (0 j;0 k) (nu_k-1) - sum_{i != k} (0 j;0 k) nu_i k- i+ ] I
  id UseSix(pfj?) = (1+Total-Dim)*Weight(pfj)
    - sum_(pfk,1,`LINES', InvY(pfj,pfk)*Line(pfk)*(Power(pfk)-1))
    - sum_(pfk,1,`LINES', sum_(pfi,1,`LINES', deltap_(pfi,pfk)*InvY(pfj,pfk)*Power(pfi)*Down(pfk)*Up(pfi)));
#endprocedure

#procedure SumOfRaisedLines
* Eq. (29):  I = - sum_j nu_j j+ d+ I
  id UseExtra = - sum_(pfj,1,`LINES', Power(pfj)*Up(pfj))*DimUp;
#endprocedure

#procedure LowerPowerWithoutGram
* Eq. (28) in d+2 dimensions, with its sum over i done by eq. (29):
*
*     (0;0) nu_j j+ d+ I = [ (N-1-d) (0;j) d+ + sum_k (0 j;0 k) k- ] I
*
* This is eq. (57) for unit powers, (59) for one raised power and (60) for two.
  id UseGramFree(pfj?) = (Total-1-Dim)*Weight(pfj)*DimUp + sum_(pfk,1,`LINES', InvY(pfj,pfk)*Down(pfk));
#endprocedure

#procedure RemoveLine
* Eqs. (32), (33) and (55), for a null vector with z_0 = 1:  I = sum_k z_k k- I
  id UseNull = sum_(pfk,1,`LINES', Null(pfk)*Down(pfk));
#endprocedure

#procedure MovePowerToLine
* For a null vector with z_0 = 0 and z_j = 1:  I = - sum_{k != j} z_k k- j+ I
* This is not in the paper; see Duplancic and Nizic, hep-ph/0303184.
  id UseMove(pfj?) = - sum_(pfk,1,`LINES', deltap_(pfj,pfk)*Null(pfk)*Down(pfk))*Up(pfj);
#endprocedure

#procedure UltravioletPole
* Here an integral stands for the coefficient of its UV pole 1/ep, which is an integral of F^k over the Feynman
* parameters, with k = 2+l-N >= 0 and F = 1/2 sum Y_ij x_i x_j. One factor F is taken out at a time:
*
*     I = -1/(2k) sum_{i,j} Y_ij nu_i (nu_j+delta_ij) i+ j+ d+ I,      and I = (-1)^N/(N-1)! for k = 0.
  if (count(UsePole,1));
    #call pfDescribe
    id pfNow(pfn?,pfx?) = pfNow(2+pfn-pfx,pfx);
    id UsePole*pfNow(0,pfx?) = Master*sign_(pfx)*invfac_(pfx-1);
    id UsePole*pfNow(pfn?,pfx?) = - 1/2/pfn*DimUp*sum_(pfi,1,`LINES', sum_(pfj,1,`LINES',
      Cayley(pfi,pfj)*Power(pfi)*(Power(pfj)+delta_(pfi,pfj))*Up(pfi)*Up(pfj)));
  endif;
#endprocedure
