//! Lower bounds for careless movers. Whatever they do is an equilibrium, so one profile for each state will do.

use super::roles::Role;
use super::search::Visit;
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::running::Stage;
use crate::engines::symbolic::wpre::{Demand, Manner, Solved, Wpre};
use crate::smt::regions::Region;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Id, TRUE};
use mpl_check::symbolic::evaluator::State;

impl Wpre<'_, '_> {
    /// Solves a game without cycles. The movers play as in `visits` there, and elsewhere `anywhere`, by location.
    pub fn by_policy(&mut self, visits: &[Visit], anywhere: &[Vec<Id>]) -> Searched<()> {
        for at in self.graph.backwards(|_| false).expect("there is no cycle") {
            let (location, is_here) = (&self.graph.locations[at], self.graph.is_at(self.task, at));
            // With nothing put in for the cells that are known here, the terms are those that the checker builds.
            let stage = self.task.stage(&State::new(), self.game.cuts[location.cut].moves())?;
            let outer = self.task.smt.enter(is_here);
            let solved = if self.task.role_at(location) == Role::Careless {
                let own = visits.iter().filter(|visit| visit.location == at);
                let profiles =
                    own.map(|visit| (visit.is_here, visit.profile.clone())).chain([(TRUE, anywhere[at].clone())]);
                self.playing(&stage, at, &profiles.collect::<Vec<_>>())
            } else {
                let manner = Manner { keeps_conditions: true, ..Manner::default() };
                self.in_manner(manner, |wpre| wpre.choice(&stage, location.cut, &Demand::EVERYTHING))
            };
            self.task.smt.leave(outer);
            self.solved.insert(at, solved?);
        }
        Ok(())
    }

    fn playing(&mut self, stage: &Stage, at: usize, profiles: &[Region]) -> Searched<Solved> {
        let after = self.pieces(self.next(at), &stage.played)?;
        let (task, width) = (&mut *self.task, stage.profile.len());
        let answers = task.answers(&[], &after)?.remove(0);
        let is_dead_end = [stage.in_menus, !task.smt.union(&answers)];
        let is_flawed = [task.smt.all(is_dead_end), !stage.sound];
        let is_flawed = task.smt.any(is_flawed);
        let is_sound = !task.smt.possible(&stage.profile, is_flawed)?;
        let (mut pieces, mut cases) = (Pieces::new(), Vec::new());
        for (when, moves) in profiles {
            let mut playing = task.smt.substitution(&stage.profile, moves);
            let is_played = [is_sound, *when, task.stable_at(stage, stage.in_menus, moves)?];
            let (is_played, own) = (task.smt.all(is_played), task.smt.in_regions(&mut playing, &after));
            let own = task.guarded(is_played, own);
            cases.push((task.in_pieces(&own), moves.clone()));
            pieces.extend(own);
        }
        let answer = task.smt.first_terms(&answers, task.outcome.len());
        Ok(Solved {
            pieces: task.smt.merged(pieces),
            profile: stage.profile.clone(),
            moves: task.smt.first_terms(&cases, width),
            outcomes: vec![answer; if stage.movers.is_empty() { 0 } else { stage.movers.len() + 1 }],
            options: cases,
            demand: Demand::EVERYTHING,
            dead_ends: None,
        })
    }
}
