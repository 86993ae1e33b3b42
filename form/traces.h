* Dirac traces in d dimensions. The caller declares the set FourDimensional, of vectors that do not hold q.

#procedure JoinChains
* Expects Gam, Gam5 and Pass in their order. Leaves one Chain for each spin line, with its anticommuting gamma5
* moved to the right as Five, and each Pass as Passed. A tensor takes numbers up to 127 only, so position 100i+j
* is written as i+1,j+1.
  Multiply left pfHead(1);
  repeat;
    id pfHead(pfn?)*Gam(pfl?,?a) = pfHead(pfn)*pfNext(pfl,?a);
    id pfNext(pfl?,pfmu?)*Five(pfl?) = - pfNext(pfl,pfmu)*Five(pfl);
    id pfNext(pfl?,?b)*Chain(pfl?,?a) = Chain(pfl,?a,?b);
    id pfNext(?a) = Chain(?a);
    id pfHead(pfn?)*Gam5(pfl?) = pfHead(pfn)*Five(pfl);
    id Five(pfl?)*Five(pfl?) = 1;
    id pfHead(pfn?)*Pass(?a) = pfHead(pfn+1)*pfWith(integer_(pfn/100)+1,mod_(pfn,100)+1,?a);
  endrepeat;
  id pfWith(?a) = Passed(?a);
  id pfHead(pfn?) = 1;
#endprocedure

#procedure pfCountDDimensional
* pfOn(...) becomes pfCount(n), for the n of its arguments that have components beyond four dimensions.
  repeat id pfOn(?a,pfp?FourDimensional,?b) = pfOn(?a,?b);
  id pfOn(?a) = pfCount(nargs_(?a));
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

#procedure TraceLine(L)
* The trace of Chain(L,...), with Tr 1 = 4 and Tr[a b c d gamma5] = 4 e_(a,b,c,d). ContractEpsilons has to follow.

* With six matrices, two of them d-dimensional, it matters where an anticommuting gamma5 is moved to.
  if (match(Five(`L')) && match(Chain(`L',pfl?,pfmu?,pfnu?,pfro?,pfsi?,?a)));
    id Chain(`L',?a) = Chain(`L',?a)*pfOn(?a);
    #call pfCountDDimensional
    id pfCount(pfn?) = Scheme^theta_(pfn-2);
  endif;

* Larin's scheme: an axial vertex is symmetrised, and gamma5 = e_(mu,nu,ro,si) g(mu) g(nu) g(ro) g(si)/24.
  repeat id Chain(`L',?a,pfmu?,Axial5,?b) = (Chain(`L',?a,pfmu,Larin5,?b) - Chain(`L',?a,Larin5,pfmu,?b))/2;
  if (match(Chain(`L',?a,Larin5,?b,Larin5,?c,Larin5,?e))) Multiply Scheme;
  while (match(Chain(`L',?a,Larin5,?b,Larin5,?c)));
    #call pfContractFirstPair(`L')
  endwhile;
  id Chain(`L',?a,Larin5,?b) = Chain(`L',?b,?a)*Five(`L');

* One gamma5 at the end takes four of the matrices, in every way.
  id Chain(`L',?a)*Five(`L') = distrib_(-1,4,pfEps,pfRest,?a);
  id pfEps(?a)*pfRest(?b) = e_(?a)*Chain(`L',?b);
  id Chain(`L',?a) = g_(`L',?a);
  Tracen,`L';
#endprocedure

#procedure ContractEpsilons(GAMMA5)
* Replaces pairs of e_ by determinants of d-dimensional metrics. Larin's scheme prescribes that for two of them;
* otherwise it is a choice, which matters if two of them have d-dimensional arguments.
  #if "`GAMMA5'" == "larin"
    if (count(e_,1) > 2);
  #else
    if (count(e_,1) > 1);
  #endif
    id e_(pfmu?,pfnu?,pfro?,pfsi?) = pfEps(pfmu,pfnu,pfro,pfsi)*pfOn(pfmu,pfnu,pfro,pfsi);
    #call pfCountDDimensional
    id pfCount(0) = 1;
    if (count(pfCount,1) > 1) Multiply Scheme;
    id pfCount(pfn?) = 1;
    id pfEps(?a) = e_(?a);
  endif;
  Contract 0;
#endprocedure
