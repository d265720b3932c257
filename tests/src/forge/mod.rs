//! A kit for forging certificates: take an honest one apart, edit it, and put it together again.

mod damage;
pub mod formulas;
mod lemma;
mod mutate;
mod tables;
pub mod trees;
pub mod valuation;

pub use lemma::Lemma;
pub use tables::{Outcome, Part, Record, Row, Tables, UNSET, WORST};

use mpl_cert_format::certificate::{Certificate, Derivation, Evidence, FiniteProof, Refutation};
use mpl_cert_format::formulas::SymbolicProof;
use mpl_cert_format::program::Program;
use mpl_check::{Limits, Options, Rejection, Report};

/// A certificate under the knife. Edits of evidence go to its first settled claim.
#[derive(Clone, Debug)]
pub struct Forgery {
    pub certificate: Certificate,
}

impl Forgery {
    /// What the prover writes for a source. It panics unless the checker accepts that.
    pub fn honest(source: &str) -> Forgery {
        Forgery::from_bytes(&crate::programs::certify(source, &[]).0.certificate)
    }

    /// The same by formulas, also where tables would do. It panics unless each claim is proved.
    #[track_caller]
    pub fn honest_by_formulas(source: &str) -> Forgery {
        let forgery = Forgery::from_bytes(&mpl_prove::testing::prove_by_formulas(source).expect(source));
        assert!(
            crate::programs::verdicts(&forgery.check().expect(source)).iter().all(|&verdict| verdict == "proved"),
            "{source}"
        );
        forgery
    }

    pub fn from_bytes(bytes: &[u8]) -> Forgery {
        Forgery { certificate: Certificate::decode(bytes).expect("it is a certificate") }
    }

    pub fn program(&self) -> Program {
        let Certificate { source, settings, stops, .. } = &self.certificate;
        let mut program =
            mpl_check::parse(source, settings, &Limits::default()).unwrap_or_else(|error| panic!("{error}\n{source}"));
        stops.iter().for_each(|&claim| _ = program.let_play_be_stopped(claim));
        program
    }

    pub fn check(&self) -> Result<Report, Rejection> {
        self.check_under(|_| {})
    }

    pub fn check_under(&self, edit: impl FnOnce(&mut Limits)) -> Result<Report, Rejection> {
        let mut options = Options::default();
        edit(&mut options.limits);
        crate::recording::check(&self.certificate.encode(), &options)
    }

    /// Asserts that the edits so far do no harm.
    #[track_caller]
    pub fn accepted(self) -> Self {
        self.check().expect("the honest twin is accepted");
        self
    }

    /// Asserts that the checker rejects it, at a place that contains `place` and for this reason.
    #[track_caller]
    pub fn assert_rejected(&self, place: &str, reason: &str) {
        let Rejection { message, at_limit, .. } = self.check().expect_err("a forgery is accepted");
        assert!(!at_limit && message.ends_with(reason) && message.contains(place), "{message}");
    }

    pub fn edit(mut self, edit: impl FnOnce(&mut Certificate)) -> Self {
        edit(&mut self.certificate);
        self
    }

    /// Replaces a text that occurs once in the source.
    #[track_caller]
    pub fn source(self, old: &str, new: &str) -> Self {
        assert_eq!(self.certificate.source.matches(old).count(), 1, "`{old}` in {}", self.certificate.source);
        self.edit(|certificate| certificate.source = certificate.source.replace(old, new))
    }

    pub fn derivation(self, edit: impl FnOnce(&mut Derivation)) -> Self {
        self.edit(|certificate| edit(derivation_of(&mut certificate.claims[0].1)))
    }

    pub fn finite(mut self, edit: impl FnOnce(&mut FiniteProof)) -> Self {
        let Evidence::Finite(proof) = &mut self.certificate.claims[0].1 else { panic!("no finite proof") };
        edit(proof);
        self
    }

    pub fn symbolic(mut self, edit: impl FnOnce(&mut SymbolicProof)) -> Self {
        let Evidence::Symbolic(proof) = &mut self.certificate.claims[0].1 else { panic!("no symbolic proof") };
        edit(proof);
        self
    }

    pub fn refutation(mut self, edit: impl FnOnce(&mut Refutation)) -> Self {
        let Evidence::Refutation(refutation) = &mut self.certificate.claims[0].1 else { panic!("no refutation") };
        edit(refutation);
        self
    }

    pub fn tables(self, edit: impl FnOnce(&mut Tables)) -> Self {
        let program = self.program();
        let program = program.for_claim(self.certificate.claims[0].0);
        self.edit(|certificate| Tables::edit(&program, &mut certificate.claims[0].1, edit))
    }

    /// Edits a table of the first part.
    pub fn table(self, table: usize, edit: impl FnOnce(&mut Vec<Record>)) -> Self {
        self.tables(|tables| edit(&mut tables.parts[0].tables[table]))
    }

    /// Edits the record of a state in a table of the first part.
    pub fn record(self, table: usize, state: &[i64], edit: impl FnOnce(&mut Record)) -> Self {
        self.table(table, |records| {
            let found = records.iter().position(|record| record.state == state);
            let position = found.unwrap_or_else(|| panic!("no state {state:?} in {records:?}"));
            edit(&mut records[position]);
        })
    }
}

fn derivation_of(evidence: &mut Evidence) -> &mut Derivation {
    match evidence {
        Evidence::Finite(proof) => &mut proof.derivation,
        Evidence::Symbolic(proof) => &mut proof.derivation,
        Evidence::Refutation(refutation) => &mut refutation.derivation,
    }
}
