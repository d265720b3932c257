// Becker (1968): a taxpayer complies exactly if the expected fine is at least the tax.
agents 2;
param tax, fine, cost: real;
assume 0 < tax < fine && 0 < cost < tax;
var rate: real = 0;
var evades: bool = false;
outcome u1, u2: real;
prefer 1 by u1;
prefer 2 by u2;
mechanism tax_audit {
  choose rate by 1 where 0 <= rate <= 1;
  choose evades by 2;
}
post u1 == (if evades then 0 else tax) - cost * rate && u2 == -(if evades then rate * fine else tax);
claim least_audits: every final(rate) == tax / fine && !final(evades);
