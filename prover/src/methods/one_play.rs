//! Looks for a play that breaks a guarantee, or for two that show that leaving a strategy pays. In a refutation, it
//! builds an equilibrium around them.

use crate::engines::plays::search::Search;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::wpre::Wpre;
use crate::evidence::draft::Draft;
use crate::evidence::finding::{Finding, Reason};
use crate::messages::conclusion::Failing;
use crate::schedule::method::{Fit, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::tuning;
use mpl_cert_format::program::ClaimKind;

pub struct OnePlay;

impl Method for OnePlay {
    fn fit(&self, run: &mut Run) -> Fit {
        Fit::when(run.need == Need::Verdict && run.is_about_all_plays() && run.map_is(|map| map.is_acyclic), true)
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let (map, task) = (run.map()?, &mut *run.task);
        let wanted = task.unwanted()?;
        let search = Search::new(task, &map.game, &map.graph, wanted)?;
        let none = Finding::Nothing(Reason::Unsuited("no play has such an outcome"));
        if task.claim.kind != ClaimKind::Some {
            let found = search.questions(task).into_iter().find_map(|question| task.small_model(question).transpose());
            return Ok(found.transpose()?.map_or(none, |model| Finding::Counterexample(model, Failing::Unwanted)));
        }
        let Some(mut model) = search.model(task)? else { return Ok(none) };
        task.smt.allow(tuning::SHARES);
        let (main, following) = search.plays(task, &mut model);
        // Outside a refutation there are other cases, to which these plays mean nothing.
        let visits = main.visits.into_iter().chain(following.into_iter().flat_map(|play| play.visits));
        let visits: Vec<_> = visits.filter(|_| task.is_pinned).collect();
        let anywhere = Reach::of_single_steps(task, &map.graph)?.moves;
        let mut wpre = Wpre::new(task, &map.game, &map.graph);
        wpre.by_policy(&visits, &anywhere)?;
        let Ok(outcome) = wpre.attained()? else { return Ok(Finding::Nothing(Reason::TooWeak)) };
        let mut draft = Draft::new(wpre.task);
        let measures = wpre.measures(map.measure.as_ref())?.unwrap_or_default();
        draft.lower = Some(wpre.lower(&mut draft.writer, &outcome, &measures)?);
        Ok(draft.into_proof(wpre.task, &map.game).into())
    }
}
