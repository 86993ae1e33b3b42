* The four dimensions and the other d-4, for the BMHV scheme of gamma5.h. The metric is d_ = BarMetric + HatMetric, and
* the matrices are g = gbar + ghat, with
*
*     {g(mu), ghat(nu)} = {ghat(mu), ghat(nu)} = 2 HatMetric(mu,nu),      HatMetric(mu,mu) = d-4.
*
* Results hold whole and hatted objects only. An open line l is Chain(l,...) HatChain(l,...), and then its gamma5.
* Until SeparateHats, a hatted matrix stands inside Chain, as pfHat followed by its slot.
* The caller declares the set FourDimensional, of vectors that have no hatted part.
*
* A wildcard index also matches a vector, so contractions ask for the set index_.

#procedure pfContractHatMetrics
* HatMetric is a projector, and gives zero with all that is four-dimensional.
  repeat id HatMetric(?a,pfmu?index_,?b)*HatMetric(?c,pfmu?index_,?e) = HatMetric(?a,?b,?c,?e);
  id HatMetric(pfmu?index_,pfmu?index_) = d-4;
  id HatMetric(?a,pfp?FourDimensional,?b) = 0;
  id e_(pfmu?,pfnu?,pfro?,pfsi?) = pfEps(pfmu,pfnu,pfro,pfsi);
  id pfEps(?a,pfmu?index_,?b)*HatMetric(?c,pfmu?index_,?e) = 0;
  id pfEps(?a) = e_(?a);
#endprocedure

#procedure ExpandBars
* BarMetric = d_ - HatMetric and pfMirror = 2 HatMetric - d_. Their squares go first, which saves terms.
  repeat;
    id BarMetric(?a,pfmu?index_,?b)*BarMetric(?c,pfmu?index_,?e) = BarMetric(?a,?b,?c,?e);
    id pfMirror(?a,pfmu?index_,?b)*pfMirror(?c,pfmu?index_,?e) = pfNext(?a,?b,?c,?e);
    id pfNext(pfmu?,pfnu?) = d_(pfmu,pfnu);
  endrepeat;
  repeat;
    id once BarMetric(pfmu?,pfnu?) = d_(pfmu,pfnu) - HatMetric(pfmu,pfnu);
    id once pfMirror(pfmu?,pfnu?) = 2*HatMetric(pfmu,pfnu) - d_(pfmu,pfnu);
    if (count(HatMetric,1));
      repeat id HatMetric(?a,pfmu?index_,?b)*HatMetric(?c,pfmu?index_,?e) = HatMetric(?a,?b,?c,?e);
      id HatMetric(?a,pfp?FourDimensional,?b) = 0;
    endif;
  endrepeat;
  #call pfContractHatMetrics
#endprocedure

#procedure pfAppendWedge
* Multiplies Chain(l,...) from the right by pfWedge(l,a,b,...), the antisymmetrised product of gbar = g - ghat:
*
*     gbar[a,b1,...,bn] = gbar(a) gbar[b1,...,bn] + sum_i (-1)^i BarMetric(a,bi) gbar[b1,...,bn without bi]
  repeat;
    id Chain(pfl?,?a)*pfWedge(pfl?,pfmu?,?b)
      = (Chain(pfl,?a,pfmu) - Chain(pfl,?a,pfHat,pfmu))*pfWedge(pfl,?b)
      - Chain(pfl,?a)*pfNext(pfl,pfmu)*distrib_(-1,1,pfOn,pfRest,?b);
    id pfNext(pfl?,pfmu?)*pfOn(pfnu?)*pfRest(?b) = (d_(pfmu,pfnu) - HatMetric(pfmu,pfnu))*pfWedge(pfl,?b);
    id Chain(?a,pfHat,pfp?FourDimensional) = 0;
  endrepeat;
  id pfWedge(pfl?) = 1;
#endprocedure

#procedure pfMoveHatRight
* pfMoving(l,x,...) is ghat(x) and the whole matrices after it, at the end of Chain(l,...). Takes ghat(x) to HatChain:
*
*     ghat(x) g(mu) = 2 HatMetric(x,mu) - g(mu) ghat(x)
  repeat;
    id Chain(pfl?,?a)*pfMoving(pfl?,pfnu?,pfmu?,?b)
      = 2*HatMetric(pfnu,pfmu)*Chain(pfl,?a,?b) - Chain(pfl,?a,pfmu)*pfMoving(pfl,pfnu,?b);
    id HatMetric(?a,pfp?FourDimensional,?b) = 0;
  endrepeat;
  id pfMoving(pfl?,pfnu?)*HatChain(pfl?,?a) = HatChain(pfl,pfnu,?a);
#endprocedure

#procedure pfEmptyHats
* Takes the matrices that are marked with pfHat to their HatChain, from the right.
  while (match(Chain(?a,pfHat,?b)));
    id once Chain(pfl?,?a,pfHat,?b) = Chain(pfl,?a)*pfMoving(pfl,?b);
    repeat id Chain(pfl?,?a)*pfMoving(pfl?,?b,pfHat,?c) = Chain(pfl,?a,pfHat,?b)*pfMoving(pfl,?c);
    #call pfMoveHatRight
  endwhile;
#endprocedure

#procedure SeparateHats
* Gives each open line its HatChain, which may be empty. To be called once.
  id Chain(pfl?,?a) = Chain(pfl,?a)*HatChain(pfl);
  #call pfEmptyHats
#endprocedure

#procedure ContractHats
* A summed index that is hatted in one place is hatted in the other. Leaves HatMetric summed only with functions.
  repeat;
    repeat id HatMetric(?a,pfmu?index_,?b)*HatMetric(?c,pfmu?index_,?e) = HatMetric(?a,?b,?c,?e);
    id HatChain(pfl?,?a,pfmu?index_,?b)*HatMetric(?c,pfmu?index_,?e) = HatChain(pfl,?a,?c,?e,?b);
    id HatChain(?a,pfp?FourDimensional,?b) = 0;
    id once Chain(pfl?,?a,pfmu?index_,?b)*HatMetric(?c,pfmu?index_,?e) = Chain(pfl,?a)*pfMoving(pfl,?c,?e,?b);
    #call pfMoveHatRight
    id once Chain(pfl?,?a,pfmu?index_,?b)*HatChain(pfnu?,?c,pfmu?index_,?e)
      = Chain(pfl,?a)*pfMoving(pfl,pfmu,?b)*HatChain(pfnu,?c,pfmu,?e);
    #call pfMoveHatRight
  endrepeat;
  #call pfContractHatMetrics
  Symmetrize HatMetric;
#endprocedure

#procedure SortHatChains(?ORDER)
* As SortChains of spinlines.h, for the hatted matrices.
  id HatChain(?a,pfp?FourDimensional,?b) = 0;
  if (match(HatChain(pfl?,pfmu?,pfnu?,?a)));
    id HatChain(pfl?,?a) = HatChain(pfl)*pfTodo(pfl,?a);
    #do x = {Loop,`?ORDER'}
      #call pfMoveLeft(HatChain,HatMetric,`x')
    #enddo
    id Moved^pfn?pos_ = Moved;
    id HatChain(pfl?,?a)*pfTodo(pfl?,?b) = HatChain(pfl,?a,?b);
  endif;
  Symmetrize HatMetric;
#endprocedure

#procedure ShortenHatChain(L)
* gbar[a,b,c,d,e] = 0 in four dimensions. Adding it removes five hatted matrices from a sorted line, in the next sort.
* It says nothing about summed indices, which sort last.
  if ((count(Moved,1) == 0) && match(HatChain(`L',pfmu?,pfnu?,pfro?,pfsi?,pfta?,?a))
      && (match(HatChain(`L',pfmu?,pfnu?,pfro?,pfsi?,pfta?Labels,?a)) == 0));
    id HatChain(`L',pfmu?,pfnu?,pfro?,pfsi?,pfta?,?a)
      = Moved*(HatChain(`L',pfmu,pfnu,pfro,pfsi,pfta,?a) + pfWedge(`L',pfmu,pfnu,pfro,pfsi,pfta)*HatChain(`L',?a));
    #call pfAppendWedge
    #call pfEmptyHats
  endif;
#endprocedure
