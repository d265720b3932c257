//! What an answer of `solve` or `when` is about.

use crate::messages::diagnostic::Diagnostic;
use crate::source::pitfalls;
use mpl_cert_format::program::{Program, Role};
use mpl_cert_format::text::line_of;
use mpl_check::values::{as_equations, values_of};

pub struct Subject {
    pub mechanism: String,
    pub source: String,
    /// Each a caption and a piece of source.
    pub premises: Vec<(&'static str, String)>,
    pub warnings: Vec<Diagnostic>,
}

impl Subject {
    pub fn of(source: &str, program: &Program) -> Subject {
        let set = |role| {
            let settings = program.settings.iter().filter(|setting| setting.role == role);
            settings.map(|setting| as_equations(&values_of(program, &program.memory, [setting]))).collect()
        };
        let (wording, endless) =
            (&program.wording, if program.endless_worst { "endless worst" } else { "endless any" });
        let lists: [(_, Vec<String>); 6] = [
            ("constant", [set(Role::Const), wording.constants.clone()].concat()),
            ("pinned", set(Role::Param)),
            ("parameters", wording.parameters.clone()),
            ("assuming", wording.assumptions.clone()),
            ("where", wording.defs.clone()),
            ("under", (program.has_loops() && !program.has_totals).then(|| endless.into()).into_iter().collect()),
        ];
        let premises =
            lists.into_iter().flat_map(|(caption, texts)| texts.into_iter().map(move |text| (caption, text)));
        Subject {
            mechanism: program.name.clone(),
            source: source.into(),
            premises: premises.collect(),
            warnings: pitfalls::about_game(program),
        }
    }

    /// Warnings as a page gives them.
    pub fn with_lines(&self, warnings: &[Diagnostic]) -> Vec<String> {
        let with_line = |warning: &Diagnostic| match warning.place() {
            Some(span) => format!("line {}: {}", line_of(&self.source, span.range().start), warning.message),
            None => warning.message.clone(),
        };
        warnings.iter().map(with_line).collect()
    }
}
