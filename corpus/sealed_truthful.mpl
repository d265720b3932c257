// In the sealed second-price auction, bidding one's value is dominant, and a bidder needs to know no other value to do
// so: the checker lists what each one's rule reads. Compare dutch_informed.mpl and clock_truthful.mpl.
const N = 3;
agents N;
ghost param value: [real; N];
assume forall(value[i] >= 0 for i in 1..N);
var bid: [real; N] = [0 for i in 1..N];
outcome u: [real; N];
prefer i by u[i] for i in 1..N;

mechanism sealed_second_price {
  choose bid[i] by i where bid[i] >= 0 for i in 1..N;
}

// Of the highest bidders, the first wins.
def wins(i: 1..N) = forall(if j < i then bid[j] < bid[i] else bid[j] <= bid[i] for j in 1..N);
def best_other(i: 1..N) = max(if j == i then 0 else bid[j] for j in 1..N);
post forall(u[i] == (if wins(i) then value[i] - best_other(i) else 0) for i in 1..N);

strategy truthful { bid[i] = value[i] for i in 1..N; }

claim truth_is_dominant: dominant truthful;
// False: the best that a higher bid can bring beats the worst that the truth can.
claim truth_is_obvious: obviously dominant truthful;
