//! The numbers that steer the search. None bears on what is true: a poor one costs time, or leaves a claim open.
//!
//! Work is counted in *shares* of `--max-work`. The shares of each method stand beside its name in `methods/mod.rs`.
//! The tests keep a snapshot of the work that each known claim takes, which shows what a change here does.

// Work.

/// So many shares make up `--max-work`.
pub const SHARES: usize = 16;
/// Finding the locations of a game. With loops it gets less, as merging them all is then no great loss.
pub const SHARES_OF_A_MAP: usize = 20;
pub const SHARES_OF_A_MAP_OF_LOOPS: usize = 6;
pub const SHARES_OF_A_MEASURE: usize = 2;
/// Each step from bounds that hold to their certificate.
pub const SHARES_OF_WRITING: usize = 8;
/// Turning equilibrium outcomes into the answer of `solve` or `when`.
pub const SHARES_OF_AN_ANSWER: usize = 32;
/// The percentage of its shares that each method gets: before tables of a moderate size, and in the first pass.
pub const EFFORT_OF_A_GLANCE: usize = 10;
pub const EFFORT_OF_THE_FIRST_PASS: usize = 20;
/// At least this much, once an invariant is known to hold.
pub const EFFORT_WITH_AN_INVARIANT: usize = 50;
/// A tree gets `--max-work` once for so many choices.
pub const CHOICES_PER_LIMIT: usize = 4096;

// Small cases.

/// How many cases are drawn for a game with loops, and for one without.
pub const SAMPLES: usize = 96;
pub const SAMPLES_WITHOUT_LOOPS: usize = 4;
pub const STATES_OF_A_SMALL_CASE: usize = 1 << 18;
/// For a case in which formulas say that the claim fails.
pub const STATES_OF_A_COUNTEREXAMPLE: usize = 1 << 22;
/// Of the cases that are tried for a refutation when no proof is found, so many come from failed guesses.
pub const MOST_SUSPECTS: usize = 3;
pub const MOST_SUSPECTS_TRIED: usize = 4;
pub const STATES_OF_A_SUSPECT: usize = 1 << 14;
/// The effort of a pass is divided by this for each.
pub const PART_OF_A_SUSPECT: usize = 8;
pub const MOST_MOVED_IN_A_SAMPLE: usize = 8;
/// A counterexample is made smaller for so many tries, and so many states in all.
pub const MOST_SHRINKING_TRIES: usize = 200;
pub const MOST_SHRINKING_STATES: usize = 1 << 20;
/// `when` judges a grid of so many cases near the smallest, and draws some further out.
pub const MOST_IN_THE_GRID: usize = 600;
pub const DRAWN_BESIDE_THE_GRID: usize = 128;

// Locations.

/// The most locations of a cut, and the most values of one counter among them.
pub const GRAIN: (usize, usize) = (64, 64);
/// A loop whose rounds fit in so many locations needs no invariant.
pub const GRAIN_OF_LOOPS: (usize, usize) = (1024, 32);
/// A loop without choices is run for up to so many rounds, before it is given an invariant.
pub const MOST_ROUNDS_RUN: usize = 4096;
/// The checker follows every way through the branches between two cuts, so more than these are run as one term.
pub const MOST_SPLIT_BRANCHES: usize = 6;
/// With fewer choices the general backward induction is quick, and its formulas read better.
pub const FEWEST_CHOICES_OF_A_TREE: usize = 24;
/// The conditions that are tried as what holds at a location.
pub const MOST_CONTEXT_GUESSES: usize = 48;
/// Up to so many variables of a loop are compared in pairs.
pub const MOST_PAIRED_IN_A_CONTEXT: usize = 4;
pub const MOST_SUMMED_IN_A_MEASURE: usize = 10;
/// From one cut to the next.
pub const MOST_PATHS: usize = 4096;
pub const MOST_MOVES_IN_A_TREE: usize = 1024;
/// On average. Beyond this, a cut is better served by a formula than by a list of its states.
pub const MOST_NODES_FOR_A_CUT: usize = 128;
/// A value that takes more regions than this is left to the general search.
pub const MOST_REGIONS_IN_A_TREE: usize = 256;

// Choices.

/// A choice with more values in a type, or more profiles, is solved by elimination.
pub const MOST_VALUES_LISTED: usize = 256;
pub const MOST_PROFILES_LISTED: usize = 128;
/// Before elimination, some terms of the game are tried as moves.
pub const MOST_TERMS_AS_MOVES: usize = 40;
pub const MOST_PROFILES_GUESSED: usize = 40;
pub const FEWEST_SYMMETRIC_MOVERS: usize = 4;
pub const MOST_SCALES: usize = 8;
/// The deviations that one upper bound may need.
pub const MOST_PROBES: usize = 96;

// Loops.

/// The settings of the whole parameters in which a counterexample is looked for first.
pub const MOST_SHORT_HORIZONS: usize = 4;
/// Extrapolation solves up to so many rounds, fits so many for each remainder, and tries moduli up to the longest cycle.
pub const MOST_LEVELS: usize = 15;
pub const LEVELS_FITTED: usize = 4;
pub const LONGEST_CYCLE: usize = 3;
pub const MOST_PIECES_CONTINUED: usize = 8;
/// Of so many cells of the outcome, sums and differences are bounded too.
pub const MOST_PAIRED_OUTCOMES: usize = 4;
pub const MOST_UNROLLED: usize = 24;
pub const MOST_HORIZONS: usize = 4;
pub const MOST_NARROWINGS: usize = 6;
pub const MOST_STATIONARY_HEADS: usize = 6;
/// So many times, a state at which constant moves fail is added to those that the next ones must suit.
pub const MOST_REPAIRS: usize = 3;
/// The nodes of the longest guess that the record spells out.
pub const LONGEST_GUESS_SHOWN: usize = 120;

// Chance, earnings and discounts.

/// The values of a draw: among those of a finite type that are tried, and those that the solver is asked for.
pub const MOST_VALUES_TRIED_IN_A_DRAW: usize = 1 << 16;
pub const MOST_VALUES_FOUND_IN_A_DRAW: usize = 1024;
pub const MOST_PIECES_OF_A_DRAW: usize = 512;
/// The terms of which one bounds a number.
pub const MOST_BOUNDS: usize = 24;
/// Value iteration on a component stops after so many sweeps, or once no value changes by this share.
pub const MOST_SWEEPS_OF_VALUES: usize = 2000;
pub const SETTLED_CHANGE: f64 = 1e-12;
pub const MOST_POLICIES: usize = 200;
/// The heads of loops whose outcomes are solved for together, and the solutions that are kept.
pub const MOST_UNKNOWN_OUTCOMES: usize = 24;
pub const MOST_SOLUTIONS_KEPT: usize = 48;
/// The layers of upper bounds that shrink a slack, and the plain ones after those.
pub const MOST_SQUEEZES: usize = 4;
pub const MOST_ROUNDS_AFTER_SQUEEZES: usize = 8;

// Learning.

/// States that no play reaches, which are solved from the outset.
pub const STRAY_SAMPLES: usize = 192;
/// How many states near a counterexample are solved with it.
pub const NEIGHBOURS: usize = 8;
/// Of a large game, this many states nearest to each end are recorded, and as many in between.
pub const RECORDED_STATES: usize = 24;
pub const MOST_TICKS: usize = 6;
pub const MOST_LINES_FITTED: usize = 24;
pub const LARGEST_DENOMINATOR: i64 = 16;
/// Candidates are judged on at most this many points.
pub const JUDGED_POINTS: usize = 160;
pub const RANDOM_FITS: usize = 600;
pub const MOST_LEAVES: usize = 48;
/// The best few questions at a node are compared by the trees that they lead to.
pub const LOOKAHEAD: usize = 3;
pub const SHORTLISTED_QUESTIONS: usize = 24;
/// Past this many features, they are not compared in pairs.
pub const MOST_PAIRED_FEATURES: usize = 14;
pub const LARGEST_MODULUS: i64 = 13;

// Arithmetic.

pub const MOST_PROJECTED_REGIONS: usize = 600;
/// With products, so many regions mean that only single points are being found.
pub const MOST_CURVED_REGIONS: usize = 60;
/// An unpinned outcome with at most this many values is listed value by value.
pub const MOST_OUTCOMES_LISTED: usize = 12;
/// Under `div` or `mod`, a variable is tried at up to this distance from a bound.
pub const LONGEST_PERIOD: usize = 24;
/// A factor or a divisor with at most this many values splits into cases.
pub const MOST_CASES_OF_A_FACTOR: usize = 32;
/// In a game with totals, the values of the parameters that are tried for a model before the solver looks at products.
pub const MOST_SETTINGS_KEPT: usize = 4;
pub const MOST_MODELS_KEPT: usize = 24;
/// After this many branches on integers, one question is given up.
pub const MOST_INTEGER_BRANCHES: usize = 3000;
pub const BRANCHES_BEFORE_PRODUCTS: usize = 16;
/// After so many pivots the simplex follows Bland's rule, which cannot cycle.
pub const FREE_PIVOTS: usize = 100;
pub const LARGEST_MULTIPLE_IN_A_BRANCH: u64 = 1 << 12;
/// Each order of the variables gets the first number of steps, and then the second.
pub const STEPS_ON_PRODUCTS: [usize; 2] = [120, 600];
/// Settings of small integers that are tried where a quotient is by a variable.
pub const MOST_INTEGER_GUESSES: usize = 200;
pub const MOST_MONOMIALS: usize = 400;
/// A polynomial with more monomials than this is taken as it is.
pub const LONGEST_FACTORED: usize = 120;
/// So many obligations get the limit on work once, so that a large game is not stopped by its size alone.
pub const OBLIGATIONS_PER_LIMIT: usize = 2048;

// Simplifying.

/// More pieces than this are not compared with each other.
pub const MOST_PIECES_COMPARED: usize = 48;
/// A number with more branches than this is left as it is.
pub const MOST_BRANCHES_SIMPLIFIED: usize = 8;
pub const MOST_CONDITIONS_OF_A_STRATEGY: usize = 24;
pub const MOST_MOVES_OF_A_STRATEGY: usize = 8;
pub const MOST_ROUNDS_OF_FITTING: usize = 64;
/// A formula that needs more conjunctions than this is left as it is.
pub const MOST_CUBES: usize = 32;
/// How many unfinished conjunctions are kept at each length.
pub const BEAM: usize = 8;
/// So many of the examples that are still uncovered are each tried as the seed of the next conjunction.
pub const SEEDS: usize = 3;
pub const MOST_CONJUNCTIONS: usize = 24;
/// A set with more comparisons than this is called "the claimed outcome", if that is what it is.
pub const LONGEST_SPELT_OUT: usize = 16;
/// A set that falls into more pieces than this is left as it is.
pub const MOST_PIECES_RESTATED: usize = 24;
/// The proof of a guarantee on more locations than this is too long to read anyway.
pub const MOST_LOCATIONS_OF_PLAYS_RESTATED: usize = 16;

// Questions.

/// So many of the cases that a guess gets wrong are added to its examples at once.
pub const MOST_LESSONS: usize = 48;
pub const MOST_THRESHOLDS: usize = 128;
pub const MOST_PAIRED_PARAMETERS: usize = 12;
pub const MOST_COMBINED_PARAMETERS: usize = 5;
pub const MOST_REGIONS_OF_AN_ANSWER: usize = 128;
pub const MOST_IFS_SPLIT: usize = 8;
/// A condition from tables that is longer than this is compared with the one from formulas.
pub const SHORT_CONDITION: usize = 60;
/// Of a condition that is not proved whole.
pub const MOST_PARTS_TRIED: usize = 6;
pub const MOST_CASES_TOO_LARGE: usize = 8;
pub const MOST_VISITS_OF_PLAYS: usize = 512;
/// In a loop, a play is followed through so many choices.
pub const MOST_CHOICES_IN_A_LOOP: usize = 8;

/// So many rounds of a loop are followed exactly, in turn, to find the comparisons that a fixed point is made of.
pub const ROUNDS_OF_A_FIXED_POINT: [usize; 3] = [2, 4, 8];
/// Each combination of these comparisons may cost one question.
pub const MOST_COMPARISONS_OF_A_FIXED_POINT: usize = 48;

/// A strategy from tables that is longer than this is compared with one from formulas.
pub const SHORT_STRATEGY: usize = 300;
pub const EFFORT_FOR_SHORTER_RULES: usize = 3;
/// Rules are fitted to at most so many pairs of a state and a chosen cell.
pub const MOST_SAMPLES_OF_RULES: usize = 1 << 18;
/// The search for an equilibrium without memory takes back at most so many picks, or goes so often round its cycles.
pub const MOST_STEPS_BACK: usize = 1 << 20;
pub const MOST_SWEEPS: usize = 1 << 10;

/// A projection with too many regions is tried again with one for each of up to so many witnesses.
pub const MOST_WITNESSES_OF_A_PROJECTION: usize = 64;
