//! Writes a lemma for the arithmetic kernel step by step, whether or not the steps are right.

use super::Forgery;
use mpl_cert_format::certificate::{
    Certificate, Derivation, Evidence, Inference, Literal, Predicate, Rule, Step, SymbolicProof, VERSION,
};
use mpl_cert_format::number::Rational;
use mpl_check::symbolic::clauses::Clauses;
use mpl_check::symbolic::obligations;
use mpl_check::symbolic::terms::{Id, Terms, not};

pub struct Lemma<'t> {
    terms: &'t mut Terms,
    clauses: Vec<Vec<Literal>>,
    pub inferences: Vec<Inference>,
}

impl Forgery {
    /// A proof, by one lemma, of a claim that holds only if no parameters meet these declarations' `assume`.
    pub fn contradiction(declarations: &str, write: impl Fn(&mut Lemma)) -> Forgery {
        let source =
            format!("agents 1; {declarations} prefer 1 by 0; mechanism m {{}} post false; claim c: some true;");
        let step = Step { pre: 0, post: 0, rule: Rule::Composition, premises: vec![], statement: 0 };
        let derivation = Derivation { steps: vec![step], predicates: vec![Predicate::Post] };
        let (cuts, terms, lemmas, example, outcome) = Default::default();
        let mut proof = SymbolicProof { cuts, terms, lemmas, example, outcome, derivation };
        let forgery =
            Forgery { certificate: Certificate { claims: vec![], source, version: VERSION, settings: vec![] } };
        let (program, mut lemmas) = (forgery.program(), Vec::new());
        let refute: obligations::Refute = &mut |terms, formula| {
            let mut clauses = Clauses::default();
            clauses.define(terms, formula);
            clauses.list.push(vec![formula]);
            let mut lemma = Lemma { terms, clauses: clauses.list, inferences: Vec::new() };
            write(&mut lemma);
            lemmas.push(lemma.inferences);
            Ok(())
        };
        obligations::for_each(&program, &program.claims[0], &proof, &mut 0, refute).expect("it has one obligation");
        proof.lemmas = lemmas;
        forgery.edit(|certificate| certificate.claims.push((0, Evidence::Symbolic(proof))))
    }
}

impl Lemma<'_> {
    /// Names the atom that these multiples of the parameters, plus a constant, are not negative.
    pub fn atom(&mut self, multiples: &[i64], constant: i64) -> Literal {
        // Node 0 is "true", and the cells follow it.
        let parts = || (1 as Id..).zip(multiples.iter().copied());
        let written = parts().map(|(node, multiple)| (multiple.to_string(), node)).collect();
        self.inferences.push(Inference::Atom(constant.to_string(), written));
        let linear =
            self.terms.linear(constant.into(), parts().map(|(node, multiple)| (node, Rational::from(multiple))));
        self.terms.atom(linear)
    }

    pub fn farkas(&mut self, multiples: &[(&str, Literal)]) {
        self.clauses.push(multiples.iter().map(|&(_, literal)| not(literal)).collect());
        let written = multiples.iter().map(|&(multiplier, literal)| (multiplier.to_owned(), literal));
        self.inferences.push(Inference::Farkas(written.collect()));
    }

    /// Claims a clause, and cites the clauses that force a literal once it fails, up to the first that fails too.
    pub fn resolve(&mut self, clause: &[Literal]) {
        self.propagate(clause, None);
    }

    /// Claims the empty clause, as if a clause with two open literals forced the first, where that is `guess`.
    pub fn resolve_guessing(&mut self, guess: Literal) {
        self.propagate(&[], Some(guess));
    }

    fn propagate(&mut self, clause: &[Literal], guess: Option<Literal>) {
        let (mut false_literals, mut cited) = (clause.to_vec(), Vec::new());
        loop {
            let open = |clause: &Vec<Literal>| -> Vec<Literal> {
                clause.iter().copied().filter(|literal| !false_literals.contains(literal)).collect()
            };
            let is_news = |(_, open): &(u32, Vec<Literal>)| match open[..] {
                [forced] if guess == Some(not(forced)) => false,
                [] => true,
                [forced] => !false_literals.contains(&not(forced)),
                [first, _] => Some(first) == guess && !false_literals.contains(&not(first)),
                _ => false,
            };
            let Some((number, open)) = (0..).zip(self.clauses.iter().map(open)).find(is_news) else { break };
            cited.push(number);
            let Some(&forced) = open.first() else { break };
            false_literals.push(not(forced));
        }
        self.clauses.push(clause.to_vec());
        self.inferences.push(Inference::Resolve(clause.to_vec(), cited));
    }

    /// The number that the next clause will get.
    pub fn next_clause(&self) -> u32 {
        self.clauses.len() as u32
    }
}
