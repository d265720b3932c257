//! A presentation as plain text.

use super::cuts::Definition;
use super::play::{GameView, Mark, Next, Position};
use super::view::{ClaimView, Presentation};
use mpl_check::values::as_equations;

pub fn render(presentation: &Presentation) -> String {
    let report = &presentation.report;
    let mut lines = vec![format!("mechanism {}", report.mechanism)];
    lines
        .extend((!report.settings.is_empty()).then(|| format!("with the settings {}", as_equations(&report.settings))));
    lines.push(format!("checked: certificate {}", report.id));
    presentation.claims.iter().for_each(|claim| add_claim(&mut lines, claim));
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn add_claim(lines: &mut Vec<String>, claim: &ClaimView) {
    lines.extend([String::new(), claim.statement.clone(), String::new(), claim.report.to_string()]);
    lines.extend(claim.reasons.iter().flat_map(|reason| reason.lines()).map(|line| format!("  {line}")));
    if claim.outline.is_empty() {
        return;
    }
    lines.extend([String::new(), "The derivation".into(), String::new()]);
    let code = claim.outline.iter().filter(|line| line.rule.as_ref().is_some_and(|rule| !rule.is_empty()));
    let column = code.map(|line| 2 * line.depth + line.text.chars().count()).max().unwrap_or(0).min(64);
    for line in &claim.outline {
        let text = format!("{}{}", "  ".repeat(line.depth), line.text);
        lines.push(
            line.rule
                .as_ref()
                .filter(|rule| !rule.is_empty())
                .map_or(format!("  {text}"), |rule| format!("  {text:column$}   ({rule})")),
        );
    }
    claim.definitions.iter().for_each(|definition| add_definition(lines, definition));
    lines.push(String::new());
    match &claim.game {
        Ok(game) => add_play(lines, game),
        Err(why) => lines.push(why.clone()),
    }
}

fn add_definition(lines: &mut Vec<String>, Definition { name, about, formulas, table, note }: &Definition) {
    lines.extend([String::new(), format!("  {name}, {about}")]);
    lines.extend(formulas.iter().map(|(caption, formula)| format!("    {caption} {formula}")));
    let width = |column: usize| table.iter().map(|row| row[column].len()).max().unwrap_or(0).min(200);
    lines.extend(table.iter().map(|row| {
        format!(
            "    {}",
            row.iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:0$}", width(column)))
                .collect::<Vec<_>>()
                .join("   ")
        )
    }));
    lines.extend(note.iter().map(|note| format!("    {note}")));
}

fn add_play(lines: &mut Vec<String>, game: &GameView) {
    let case = if game.case.is_empty() { String::new() } else { format!(" for {}", game.case) };
    let title = match (&game.outcome, game.is_refuted) {
        (Some(_), _) => "The equilibrium play",
        (None, true) => "Where the claim fails",
        (None, false) => "Why no equilibrium meets the formula",
    };
    lines.extend([format!("{title}{case}"), String::new()]);
    let mut end = Next::End;
    for (number, position) in game.positions.iter().enumerate().take_while(|(_, position)| position.on_path) {
        let state = if position.state.is_empty() { String::new() } else { format!(", at {}", position.state) };
        lines.push(format!("  {}. line {}{state}", number + 1, position.line));
        add_branches(lines, position);
        end = position.main_branch().map_or(Next::End, |branch| branch.next);
    }
    lines.extend(game.positions.is_empty().then(|| "  Nobody moves.".into()));
    lines.extend(game.outcome.iter().map(|outcome| match end {
        Next::Again(earlier) => format!("  The play returns to move {} for ever, and is worth {outcome}.", earlier + 1),
        Next::Folded => format!("  The play goes on, with the outcome {outcome}; its further moves are not shown."),
        _ => format!("  The outcome is {outcome}."),
    }));
}

fn add_branches(lines: &mut Vec<String>, position: &Position) {
    let Some(main) = position.main_branch() else {
        lines.extend(position.at_fault.then(|| "     this subgame has no pure equilibrium".into()));
        return lines.extend(
            position
                .branches
                .iter()
                .map(|branch| format!("       if {}: {}", position.moves(branch, |_| true), branch.outcome[0])),
        );
    };
    let leads_to =
        if main.mark == Mark::Leads { format!(", which leads to {}", main.outcome[0]) } else { String::new() };
    lines.push(format!("     {}{leads_to}", position.moves(main, |_| true)));
    for (at, mover) in position.movers.iter().enumerate() {
        let deviates =
            |picks: &[usize]| picks.iter().zip(&main.picks).enumerate().all(|(own, (a, b))| (a != b) == (own == at));
        for branch in position.branches.iter().filter(|branch| deviates(&branch.picks)) {
            let remark = if branch.mark == Mark::Breaks { "   <- this deviation pays" } else { "" };
            lines.push(format!(
                "       if {} instead: {}{remark}",
                position.moves(branch, |own| own == at),
                branch.outcome[0]
            ));
        }
        lines.extend(mover.rest.iter().map(|rest| format!("       ({} has {rest})", mover.agent)));
    }
}
