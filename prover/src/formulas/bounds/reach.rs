//! The states that play reaches, and that no play from them is a fault. Upper bounds speak only of those.

use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, TRUE};
use crate::formulas::graph::locations::{Edge, Graph, Location};
use crate::formulas::lab::{Lab, Searched};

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
    pub fn new(lab: &mut Lab, graph: &Graph, includes_post: bool) -> Searched<Reach> {
        let (count, order) = (graph.locations.len(), graph.backwards(|_| false));
        let mut reach =
            Reach { faulty: vec![FALSE; count], moves: vec![Vec::new(); count], at_start: FALSE, includes_post };
        let mut faults = vec![!graph.sound_start];
        for number in order.clone().unwrap_or_else(|| (0..count).collect()) {
            let location = &graph.locations[number];
            let outer = lab.enter(location.context);
            let found = reach.at(lab, location);
            lab.leave(outer);
            let faulty;
            (faulty, reach.moves[number]) = found?;
            match order {
                Some(_) => reach.faulty[number] = faulty,
                None => faults.push(lab.all([location.context, faulty])),
            }
        }
        faults.push(reach.ahead(lab, &graph.entries)?);
        reach.at_start = lab.any(faults);
        Ok(reach)
    }

    fn at(&self, lab: &mut Lab, Location { stage, edges, sound, .. }: &Location) -> Searched<(Formula, Vec<Id>)> {
        let profiles = lab.some_profile(stage)?;
        let (has_profile, ahead) = (lab.covered(&profiles), self.ahead(lab, edges)?);
        let on_the_way = lab.all([stage.in_menus, !*sound]);
        let after_a_profile = lab.any([!stage.sound, on_the_way, ahead]);
        let variables = [stage.profile.clone(), lab.outcome.clone()].concat();
        let faulty = [!has_profile, lab.possible(&variables, after_a_profile)?];
        let faulty = lab.any(faulty);
        Ok((lab.decide(faulty)?, lab.first_of(&profiles, stage.profile.len())))
    }

    /// That one of some edges is taken, and leads to a fault.
    pub fn ahead(&self, lab: &mut Lab, edges: &[Edge]) -> Searched<Formula> {
        let mut each = Vec::new();
        for Edge { when, state, to } in edges {
            let faulty = match to {
                Some(to) => lab.formula_in(state, self.faulty[*to]),
                None if !self.includes_post => FALSE,
                None => !lab.truth(&lab.with_outcome(state, &lab.outcome), [&lab.program.post])?.defined,
            };
            each.push(lab.all([*when, faulty]));
        }
        Ok(lab.any(each))
    }
}

impl Lab<'_> {
    /// Profiles that are in the menus wherever any is.
    fn some_profile(&mut self, stage: &crate::formulas::running::Stage) -> Searched<Vec<(Formula, Vec<Id>)>> {
        let (mut conditions, mut moves) = (Vec::new(), Vec::new());
        for mover in &stage.movers {
            let regions = self.exists(&mover.values, mover.in_menu, TRUE)?;
            conditions.push(self.covered(&regions));
            moves.extend(self.first_of(&regions, mover.values.len()));
        }
        Ok(vec![(self.all(conditions), moves)])
    }
}
