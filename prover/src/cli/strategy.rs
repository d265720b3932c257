//! `solve --strategy`: one whole equilibrium, as text to append to a source.

use super::arguments::Asked;
use super::claims::Appendix;
use super::exit::{Exit, Outcome};
use super::supervisor::Job;
use crate::options::Options;
use crate::questions::asking::Question;
use crate::questions::strategy::answer::strategy;
use crate::questions::wording::Wording;

pub fn run(asked: &Asked, options: &Options, job: &Job) -> Outcome<Exit> {
    let (source, context) = (job.read_text(asked.source.file.as_deref(), &options.limits)?, &job.context);
    let program = &crate::source::parse(source, options)?;
    let question = Question { source, options, program, context, wants_claims: true, wants_plot: false };
    let mut name = "solved".to_owned();
    while program.strategies.iter().any(|strategy| strategy.name == name) {
        name.push('_');
    }
    let text = match strategy(&question, &name)? {
        Ok(text) => text,
        Err(why) => {
            job.say(&why);
            return Ok(Exit::Open);
        }
    };
    let mut appendix = Appendix::new(program, &options.settings);
    appendix.open("One subgame-perfect equilibrium, as `mpl-prove solve` found it.");
    appendix.text += &text;
    appendix.add(&[Wording::about_strategy(format!("{name}_is_perfect"), format!("equilibrium {name}"))]);
    job.print(appendix.text.as_bytes())
}
