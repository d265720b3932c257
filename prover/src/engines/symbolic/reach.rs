//! The states that play reaches, and that no play from them is a fault. Upper bounds speak only of those.

use crate::engines::symbolic::graph::locations::{Edge, Graph, Location};
use crate::engines::symbolic::task::Task;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, TRUE};

pub struct Reach {
    /// By location: that some play from here is a fault.
    pub faulty: Vec<Formula>,
    /// By location: some profile in the menus.
    pub moves: Vec<Vec<Id>>,
    /// That some play of the case may be a fault.
    pub at_start: Formula,
    includes_post: bool,
}

impl Reach {
    /// In a loop, only the contexts can rule out a fault. `post` counts only if it is to be defined at every outcome.
    pub fn new(task: &mut Task, graph: &Graph, includes_post: bool) -> Searched<Reach> {
        let (count, order) = (graph.locations.len(), graph.backwards(|_| false));
        let mut reach =
            Reach { faulty: vec![FALSE; count], moves: vec![Vec::new(); count], at_start: FALSE, includes_post };
        let mut faults = vec![!graph.sound_start];
        for number in order.clone().unwrap_or_else(|| (0..count).collect()) {
            let location = &graph.locations[number];
            let outer = task.smt.enter(location.context);
            let found = reach.at(task, location);
            task.smt.leave(outer);
            let faulty;
            (faulty, reach.moves[number]) = found?;
            match order {
                Some(_) => reach.faulty[number] = faulty,
                None => faults.push(task.smt.all([location.context, faulty])),
            }
        }
        faults.push(reach.ahead(task, &graph.entries)?);
        reach.at_start = task.smt.any(faults);
        Ok(reach)
    }

    /// As if play ended at the next cut: `faulty` and `at_start` have only the faults on the way there.
    pub fn of_single_steps(task: &mut Task, graph: &Graph) -> Searched<Reach> {
        let faulty = vec![FALSE; graph.locations.len()];
        let mut reach = Reach { faulty, moves: Vec::new(), at_start: FALSE, includes_post: true };
        let each =
            graph.locations.iter().map(|location| task.within(location.context, |task| reach.at(task, location)));
        let each = each.collect::<Searched<Vec<_>>>()?;
        let at_start = [!graph.sound_start, reach.ahead(task, &graph.entries)?];
        reach.at_start = task.smt.any(at_start);
        (reach.faulty, reach.moves) = each.into_iter().unzip();
        Ok(reach)
    }

    fn at(&self, task: &mut Task, Location { stage, edges, sound, .. }: &Location) -> Searched<(Formula, Vec<Id>)> {
        let profiles = task.some_profile(stage)?;
        let (has_profile, ahead) = (task.smt.union(&profiles), self.ahead(task, edges)?);
        let on_the_way = task.smt.all([stage.in_menus, !*sound]);
        let after_a_profile = task.smt.any([!stage.sound, on_the_way, ahead]);
        let variables = [stage.profile.clone(), task.outcome.clone()].concat();
        let faulty = [!has_profile, !task.odds_add_up(stage)?, task.smt.possible(&variables, after_a_profile)?];
        let faulty = task.smt.any(faulty);
        Ok((task.smt.decide(faulty)?, task.smt.first_terms(&profiles, stage.profile.len())))
    }

    /// That one of some edges is taken, and leads to a fault.
    pub fn ahead(&self, task: &mut Task, edges: &[Edge]) -> Searched<Formula> {
        let mut each = Vec::new();
        for Edge { when, state, to } in edges {
            let faulty = match to {
                Some(to) => task.formula_in(state, self.faulty[*to]),
                None if !self.includes_post => FALSE,
                None => !task.truth(&task.with_outcome(state, &task.outcome), [&task.program.post])?.defined,
            };
            each.push(task.smt.all([*when, faulty]));
        }
        Ok(task.smt.any(each))
    }
}

impl Task<'_> {
    /// Profiles that are in the menus and may be played, wherever any is.
    fn some_profile(&mut self, stage: &crate::engines::symbolic::running::Stage) -> Searched<Vec<(Formula, Vec<Id>)>> {
        let (mut conditions, mut moves) = (Vec::new(), Vec::new());
        for mover in &stage.movers {
            let may_be_played = self.smt.all([mover.in_menu, mover.playable]);
            let regions = self.smt.exists(&mover.values, may_be_played, TRUE)?;
            conditions.push(self.smt.union(&regions));
            moves.extend(self.smt.first_terms(&regions, mover.values.len()));
        }
        Ok(vec![(self.smt.all(conditions), moves)])
    }
}
