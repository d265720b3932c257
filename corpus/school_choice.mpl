// Three pupils rank three schools of one seat each. Under deferred acceptance a true ranking is dominant, and the match
// is stable. Under the Boston rule, which never takes a seat back, neither holds (Abdulkadiroglu and Sonmez, 2003).
agents 3;
enum Rule { deferred, boston }
param rule: Rule;
const CLAIM_ON = [[3, 1, 2], [2, 3, 1], [2, 3, 1]];   // by school, then by pupil; the higher comes first
ghost param taste: [perm(3); 3];                      // each pupil's schools, from the best down
var ranking: [perm(3); 3] = [[1, 2, 3] for p in 1..3];
var next: [1..3; 3] = [1, 1, 1];                      // the place in its ranking at which each pupil applies
outcome school: [1..3; 3];
def place(p: 1..3, s: 1..3) = min(if taste[p][k] == s then k else 3 for k in 1..3);
prefer p by -place(p, school[p]) for p in 1..3;

def applies_to(p: 1..3) = ranking[p][next[p]];
def beats(q: 1..3, p: 1..3) =
  if rule == boston && next[q] != next[p] then next[q] < next[p]
  else CLAIM_ON[applies_to(p)][q] > CLAIM_ON[applies_to(p)][p];
def is_turned_down(p: 1..3) = exists(applies_to(q) == applies_to(p) && beats(q, p) for q in 1..3);

mechanism school_choice {
  choose ranking[p] by p for p in 1..3;
  while exists(is_turned_down(p) for p in 1..3) {
    next := [if is_turned_down(p) then next[p] + 1 else next[p] for p in 1..3];
  }
}

post school == [applies_to(p) for p in 1..3];

strategy truthful { ranking[p] = taste[p] for p in 1..3; }
def envies(p: 1..3, q: 1..3) = place(p, school[q]) < place(p, school[p]) && CLAIM_ON[school[q]][p] > CLAIM_ON[school[q]][q];
def is_stable = !exists(exists(envies(p, q) for q in 1..3) for p in 1..3);

claim deferred_is_truthful: given rule == deferred dominant truthful;
claim deferred_is_stable: given rule == deferred playing truthful yields is_stable;
// Both false.
claim boston_is_truthful: given rule == boston dominant truthful;
claim boston_is_stable: given rule == boston playing truthful yields is_stable;
