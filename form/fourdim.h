* fourdim.h: Dirac matrices and epsilon tensors in exactly four dimensions. It stands alone; its names start with fd.
*
* Spin line l is fdLine(l,a,b,...) = g(a) g(b) ..., followed by gamma5 if fdFive(l) stands beside it, or by 1 + gamma5
* or 1 - gamma5 for fdChiral(l,6) or fdChiral(l,7). Summed indices are FORM's own, N1_? and so on. As everywhere,
* e_(a,b,c,e) = Tr[gamma5 a b c e]/4, and a product of two e_ is the determinant of the metrics.
*
* One line at a time is written with antisymmetrised products, where four dimensions are simple:
*
*     #call OpenProjectors(1)
*     #call ToWedges(1)
*     #call WedgeDiracEquation(1,m,m)     if the line has spinors
*     #call FromWedges(1)
*     #call CloseProjectors(1)            if the result is to have them
*
* That leaves 1, gamma5, and one or two matrices with or without gamma5. Lines that share indices change each other,
* so the caller goes round them until nothing changes. Sirlin's identities, Nucl. Phys. B192 (1981) 93, then follow
* from the product of the e_ of two lines.

Off statistics;
Symbol d;
Dimension d;

Symbol fdn;
Indices fda, fdb, fdc, fde, fds;
Vectors fdp, fdLeft, fdRight;   * the last two are the momenta of a line's spinors
CTensors fdLine, fdTodo, fdFirst, fdDone;
CTensor fdWedge;                * fdWedge(a,b,...) = g[a b ...], the antisymmetrised product, of weight one
CFunctions fdFive, fdChiral;

#ifndef `FOURDIM'
#define FOURDIM

#procedure OpenProjectors(L)
* On line L, g6_ = 1 + gamma5 and g7_ = 1 - gamma5.
  id fdChiral(`L',6) = 1 + fdFive(`L');
  id fdChiral(`L',7) = 1 - fdFive(`L');
#endprocedure

#procedure CloseProjectors(L)
* The reverse on line L: 1 = (g6_ + g7_)/2 and gamma5 = (g6_ - g7_)/2.
  if (match(fdFive(`L')));
    id fdFive(`L') = (fdChiral(`L',6) - fdChiral(`L',7))/2;
  elseif (match(fdLine(`L',?a)));
    Multiply (fdChiral(`L',6) + fdChiral(`L',7))/2;
  endif;
#endprocedure

#procedure ContractInFourDimensions
* Leaves at most one e_.
  repeat;
    Contract;
  endrepeat;
  id d = 4;
#endprocedure

#procedure ToWedges(L)
* Writes line L as a sum of fdWedge, from its right end:
*
*     g(c) g[a1 ... an] = g[c a1 ... an] + sum_i (-1)^(i-1) c.ai g[a1 ... an without ai].
*
* Five slots cannot be antisymmetrised in four dimensions. An e_ that shares an index with the line, or stands beside
* a line without matrices, joins it as e_(a,b,c,e) = g[a b c e] gamma5.
  id fdLine(`L',?a) = fdTodo(?a)*fdWedge;
  id e_(fda?,fdb?,fdc?,fde?) = fdDone(fda,fdb,fdc,fde);
  id fdTodo*fdWedge*fdDone(?b) = fdTodo*fdWedge(?b)*fdFive(`L');
  id fdTodo(?a,fds?index_,?b)*fdWedge*fdDone(?c,fds?index_,?e) = fdTodo(?a,fds,?b)*fdWedge(?c,fds,?e)*fdFive(`L');
  id fdDone(fda?,fdb?,fdc?,fde?) = e_(fda,fdb,fdc,fde);
  id fdFive(`L')^2 = 1;
  repeat;
    id fdTodo(?a,fdc?)*fdWedge(?b) = fdTodo(?a)*(fdWedge(fdc,?b) + fdDone(fdc)*distrib_(-1,1,fdFirst,fdWedge,?b));
    id fdDone(fdc?)*fdFirst(fda?) = d_(fdc,fda);
    id fdWedge(fda?,fdb?,fdc?,fde?,fds?,?a) = 0;
    Antisymmetrize fdWedge;
  endrepeat;
  id fdTodo = 1;
  id d = 4;
#endprocedure

#procedure ExposeInWedge(VECTOR,VALUE)
* Brings a spinor's momentum to light: VALUE is VECTOR, written with fdLeft or fdRight.
  id fdWedge(?a,`VECTOR',?b) = fdWedge(?a,fdp,?b);
  id fdp = `VALUE';
  Antisymmetrize fdWedge;
#endprocedure

#procedure WedgeDiracEquation(L,LEFTMASS,RIGHTMASS)
* Removes fdLeft and fdRight from fdWedge. The masses are what p-slash gives on the spinors, signs included. For a
* wedge W of n slots, and p|W the sum over contractions of ToWedges,
*
*     g[p W] = p-slash W - p|W = (-1)^n W p-slash + p|W,        and p-slash gamma5 = - gamma5 p-slash.
  id fdWedge(?a,fdLeft,?b) = sign_(nargs_(?a))*fdTodo(?a,?b);
  id fdTodo(?a) = (`LEFTMASS')*fdWedge(?a) - distrib_(-1,1,fdFirst,fdWedge,?a);
  id fdFirst(fda?) = fdLeft(fda);
  id fdWedge(?a,fdRight,?b) = sign_(nargs_(?a))*fdTodo(?a,?b);
  id fdTodo(?a) = (`RIGHTMASS')*sign_(nargs_(?a))*fdDone(?a) + distrib_(-1,1,fdFirst,fdWedge,?a);
  id fdFirst(fda?) = fdRight(fda);
  id fdDone(?a)*fdFive(`L') = - fdWedge(?a)*fdFive(`L');
  id fdDone(?a) = fdWedge(?a);
#endprocedure

#procedure FromWedges(L)
* Writes fdWedge as line L again. The second relation is Chisholm's, Nuovo Cim. 30 (1963) 426:
*
*     g[a b c e] = e_(a,b,c,e) gamma5,      g[a b c] = - e_(a,b,c,s) g(s) gamma5,      g[a b] = g(a) g(b) - a.b.
  Antisymmetrize fdWedge;
  id fdWedge(fda?,fdb?,fdc?,fde?) = e_(fda,fdb,fdc,fde)*fdLine(`L')*fdFive(`L');
  id fdWedge(fda?,fdb?,fdc?) = - e_(fda,fdb,fdc,fds)*fdLine(`L',fds)*fdFive(`L');
  Sum fds;
  id fdWedge(fda?,fdb?) = fdLine(`L',fda,fdb) - d_(fda,fdb)*fdLine(`L');
  id fdWedge(?a) = fdLine(`L',?a);
  id fdFive(`L')^2 = 1;
  #call ContractInFourDimensions
#endprocedure

#endif
