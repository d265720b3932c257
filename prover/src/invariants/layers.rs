//! The layers of upper bounds that have been shown for a game that fades.

use super::gaps::Gaps;
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::evidence::upper::Layer;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::Id;

#[derive(Default)]
pub struct Shown {
    pub layers: Vec<Layer>,
    /// All that the layers squeeze.
    pub gaps: Gaps,
    /// Each list that gave no layer, with the number of layers that there were.
    in_vain: Vec<(Gaps, usize)>,
}

impl Shown {
    /// Adds a layer for some of the guesses, and says whether there is one.
    pub fn squeeze(&mut self, rounds: &mut Rounds, guessed: &Gaps, loss: Id) -> Searched<bool> {
        let attempt = (guessed.clone(), self.layers.len());
        if self.in_vain.contains(&attempt) {
            return Ok(false);
        }
        let layer = rounds.squeezed(&self.gaps, guessed.clone(), loss).or_else(Stuck::none_if_too_hard)?;
        let is_found = layer.is_some();
        self.in_vain.extend((!is_found).then_some(attempt));
        self.add(layer);
        Ok(is_found)
    }

    pub fn add(&mut self, layer: Option<Layer>) {
        for (head, gaps) in layer.iter().flat_map(|layer| &layer.squeeze).flat_map(|squeeze| &squeeze.gaps) {
            self.gaps.entry(*head).or_default().extend(gaps);
        }
        self.layers.extend(layer);
    }

    /// Squeezes each list of guesses in turn, until a plain round leaves no unwanted outcome.
    pub fn suffices_after(&mut self, rounds: &mut Rounds, lists: &[&Gaps], loss: Id) -> Searched<bool> {
        for guessed in lists {
            if self.squeeze(rounds, guessed, loss)? && self.suffices_within(rounds, 1)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether so many plain rounds leave no unwanted outcome. If so, their layers are added.
    pub fn suffices_within(&mut self, rounds: &mut Rounds, count: usize) -> Searched<bool> {
        let zero = rounds.wpre.task.smt.constant(0);
        let (mut heads, mut layers) = (rounds.within_gaps(&self.gaps, &Gaps::new(), zero)?, Vec::new());
        let begins_at_a_head = rounds.graph.entries.iter().all(|entry| entry.to.is_none_or(|to| rounds.is_head(to)));
        if begins_at_a_head && !self.layers.is_empty() && leaves_none_unwanted(rounds, &heads)? {
            return Ok(true);
        }
        for left in (0..count).rev() {
            let next = rounds.after(&heads)?;
            let suffices = rounds.wpre.first_bounds(&[])?.is_ok() || leaves_none_unwanted(rounds, &next)?;
            if suffices || left > 0 {
                let (bounds, measure) = (rounds.bounds(&next)?, rounds.stage_within_a_round());
                layers.push(Layer { bounds, measure, excludes_worst: false, squeeze: None });
            }
            if suffices {
                self.layers.extend(layers);
                return Ok(true);
            } else if left == 0 || rounds.gap(&heads, &next)?.is_none() {
                break;
            }
            heads = rounds.both(&heads, &next)?;
        }
        Ok(false)
    }
}

/// Whether some sets at the heads leave no unwanted outcome, where play begins at a head.
fn leaves_none_unwanted(rounds: &mut Rounds, heads: &Heads) -> Searched<bool> {
    let solved = rounds.wpre.solved.clone();
    heads.iter().for_each(|(head, pieces)| rounds.wpre.solved.entry(*head).or_default().pieces = pieces.clone());
    let found = rounds.wpre.first_bounds(&[]);
    rounds.wpre.solved = solved;
    Ok(found?.is_ok())
}
