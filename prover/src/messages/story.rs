//! One play of a game with infinite menus that shows why a claim fails, in words.

use super::diagnostic::Diagnostic;
use super::words::after_moves;
use mpl_cert_format::program::{Claim, ClaimKind, Program};

#[derive(Clone)]
pub struct Story {
    /// The equilibrium outcomes of the case, if there are any.
    pub equilibria: Option<String>,
    pub scenes: Vec<Scene>,
    /// The outcome that the play is about.
    pub outcome: Option<String>,
    pub ending: Ending,
}

/// A choice on the way.
#[derive(Clone)]
pub struct Scene {
    pub statement: usize,
    pub state: String,
    /// Each mover's name, and its place with the move, as `offer = 1`.
    pub moves: Vec<(String, String)>,
}

#[derive(Clone)]
pub enum Ending {
    /// The scenes are the play of an equilibrium with the outcome.
    Equilibrium,
    /// No play allows an outcome that the claim asks for.
    NoPlay,
    /// In the last scene, this mover gains by another move, after which these are the equilibrium outcomes.
    Deviation { mover: usize, instead: String, gets: String },
    /// In the last scene, these moves lead to a subgame with no pure equilibrium.
    NoEquilibriumAfter(Vec<String>),
}

impl Scene {
    pub fn narrate(&self) -> Vec<String> {
        self.moves.iter().map(|(agent, place)| format!("{agent} chooses {place}")).collect()
    }
}

impl Story {
    /// Adds what it tells to the headline of a refutation.
    pub fn reason(&self, program: &Program, claim: &Claim, headline: Diagnostic) -> Diagnostic {
        let outcome = self.outcome.as_ref().map_or(String::new(), |outcome| format!("({outcome})"));
        let about_formula = match (&self.ending, &self.equilibria, claim.kind) {
            (_, None, _) => "the game has no subgame-perfect equilibrium in pure strategies".into(),
            (Ending::Equilibrium, _, ClaimKind::No) => format!("{outcome} is an equilibrium outcome, and meets this"),
            (Ending::Equilibrium, ..) => format!("{outcome} is an equilibrium outcome, and breaks this"),
            (_, _, ClaimKind::Attains) if self.outcome.is_some() => {
                format!("{outcome} meets this, but is no equilibrium outcome")
            }
            (_, _, ClaimKind::Attains) => "an outcome that meets this is no equilibrium outcome".into(),
            _ => "no equilibrium outcome meets this".into(),
        };
        let mut reason = headline.label(claim.formula.span, about_formula);
        if let Some(equilibria) = &self.equilibria {
            reason = reason.note(format!("the equilibrium outcomes are {equilibria}"));
        }
        let narrated = |scenes: &[Scene]| scenes.iter().flat_map(Scene::narrate).collect::<Vec<_>>();
        match (&self.ending, self.scenes.split_last()) {
            (Ending::NoPlay, _) => {
                reason.label(program.post.span, "no play ends in a state at which this allows such an outcome")
            }
            (_, None) => reason,
            (Ending::Equilibrium, _) => reason.note(format!("it follows {}", after_moves(&narrated(&self.scenes)))),
            (ending, Some((last, earlier))) => {
                let here = program.statements[last.statement].span;
                let reason = match ending {
                    Ending::Deviation { mover, instead, gets } => {
                        let (agent, played) = (&last.moves[*mover].0, last.narrate().join(", "));
                        let note = format!(
                            "{outcome} follows if {played}; but it pays {agent} to choose {instead} instead, which gives {gets}"
                        );
                        reason.label(here, format!("{agent} deviates here")).note(note)
                    }
                    Ending::NoEquilibriumAfter(moves) => reason.label(
                        here,
                        format!("if {}, the subgame that follows has no pure equilibrium", moves.join(", ")),
                    ),
                    Ending::Equilibrium | Ending::NoPlay => reason,
                };
                reason.note_if(!earlier.is_empty(), format!("that choice comes {}", after_moves(&narrated(earlier))))
            }
        }
    }
}
