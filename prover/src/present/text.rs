//! A presentation as plain text.

use super::cuts::Definition;
use super::key::key;
use super::play::{Branch, GameView, Mark, Next, Position};
use super::view::{ClaimView, Presentation};
use mpl_check::Report;

pub fn render(presentation: &Presentation) -> String {
    let report = &presentation.report;
    let mut lines = vec![format!("mechanism {}", report.mechanism)];
    lines.push(format!("checked: certificate {}", report.id));
    lines.extend(report.format_note().map(|note| format!("note: {note}")));
    presentation.claims.iter().for_each(|claim| add_claim(&mut lines, report, claim));
    let key = key(presentation);
    if !key.is_empty() {
        lines.extend([String::new(), "Key".into(), String::new()]);
        key.into_iter().for_each(|(sign, meaning)| add_folded(&mut lines, &format!("  {sign:16} "), meaning));
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn add_claim(lines: &mut Vec<String>, report: &Report, claim: &ClaimView) {
    lines.extend([String::new(), format!("claim {}: {}", claim.report.name, claim.report.headline())]);
    report.theorem(&claim.report).iter().for_each(|line| add_folded(lines, "  ", line));
    lines.extend(claim.report.warnings.iter().map(|warning| format!("  warning: {warning}")));
    lines.extend(claim.reasons.first().map(|_| String::new()));
    lines.extend(claim.reasons.iter().flat_map(|reason| reason.lines()).map(|line| format!("  {line}")));
    if claim.outline.is_empty() {
        return;
    }
    lines.push(String::new());
    match &claim.game {
        Ok(game) => add_play(lines, game),
        Err(why) => lines.push(why.to_string()),
    }
    if !claim.definitions.is_empty() || !claim.layers.is_empty() {
        lines.extend([String::new(), "The evidence".into()]);
    }
    claim.definitions.iter().for_each(|definition| add_definition(lines, definition));
    for layer in &claim.layers {
        lines.extend([String::new(), layer.title.clone()]);
        add_folded(lines, "  ", &layer.note);
        layer.definitions.iter().for_each(|definition| add_definition(lines, definition));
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
}

/// Adds a text after a margin. A long one goes on under it, by choice before a loose operator.
fn add_folded(lines: &mut Vec<String>, margin: &str, mut text: &str) {
    const WIDEST: usize = 120;
    let (width, mut start) = (margin.chars().count().min(WIDEST / 2), margin.to_owned());
    while let Some((end, _)) = text.char_indices().nth(WIDEST - width - 2) {
        let fold = |before: &str| text[..end].rfind(before).filter(|&at| at > end / 3 || before == " " && at > 0);
        let Some(at) = [" if ", " else ", " || ", " && ", " "].into_iter().find_map(fold) else { break };
        let at = if text[..at].ends_with(" else") { at - " else".len() } else { at };
        lines.push(std::mem::replace(&mut start, " ".repeat(width + 2)) + &text[..at]);
        text = &text[at + 1..];
    }
    lines.push(start + text);
}

fn add_definition(lines: &mut Vec<String>, Definition { name, about, cases, abbreviations, table, note }: &Definition) {
    lines.extend([String::new(), format!("  {name}, {about}")]);
    let captions = cases.iter().flat_map(|case| &case.entries).map(|entry| entry.caption.len());
    let column = captions.max().unwrap_or(0).min(32);
    for case in cases {
        match &case.when[..] {
            "" => lines.push("    in every state".into()),
            when => add_folded(lines, "    where ", when),
        }
        for entry in &case.entries {
            for (number, line) in entry.lines.iter().enumerate() {
                let caption =
                    if number == 0 { format!("{:column$}", entry.caption) } else { format!("{:>column$}", "or") };
                add_folded(lines, &format!("      {caption}  "), line);
            }
        }
    }
    abbreviations.iter().for_each(|abbreviation| add_folded(lines, "    ", abbreviation));
    let width = |column: usize| table.iter().map(|row| row[column].len()).max().unwrap_or(0).min(200);
    for row in table {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column)));
        lines.push(format!("    {}", cells.collect::<Vec<_>>().join("   ")));
    }
    lines.extend(note.iter().map(|note| format!("    {note}")));
}

fn add_play(lines: &mut Vec<String>, game: &GameView) {
    let case = if game.case.is_empty() { String::new() } else { format!(" for {}", game.case) };
    lines.extend([format!("{}{case}", game.title()), String::new()]);
    let mut end = Next::End;
    for (number, position) in game.path().enumerate() {
        let state = if position.state.is_empty() { String::new() } else { format!(", at {}", position.state) };
        lines.push(format!("  {}. line {}{state}", number + 1, position.line));
        add_branches(lines, position);
        end = position.main_branch().map_or(Next::End, |branch| branch.next);
    }
    lines.extend(game.positions.is_empty().then(|| "  Nobody moves.".into()));
    lines.extend(game.outcome.iter().map(|outcome| match end {
        _ if game.has_totals => {
            let rest = match end {
                Next::Again(earlier) => format!("The play returns to move {}. ", earlier + 1),
                Next::Folded => "The play goes on. ".into(),
                _ => String::new(),
            };
            format!(
                "  {rest}Outcomes are expected totals from their own move on, and that of the whole game is {outcome}."
            )
        }
        Next::Again(earlier) => format!("  The play returns to move {} for ever, and is worth {outcome}.", earlier + 1),
        Next::Folded => format!("  The play goes on, with the outcome {outcome}; its further moves are not shown."),
        _ => format!("  The outcome is {outcome}."),
    }));
    lines.extend(game.payoffs.iter().map(|payoffs| format!("  It pays {payoffs}.")));
}

fn add_branches(lines: &mut Vec<String>, position: &Position) {
    let Some(main) = position.main_branch() else {
        lines.extend(position.at_fault.then(|| "     this subgame has no pure equilibrium".into()));
        return lines.extend(
            position
                .branches
                .iter()
                .map(|branch| format!("       if {}: {}", position.moves(branch, |_| true), branch.label.named)),
        );
    };
    let leads_to =
        if main.mark == Mark::Leads { format!(", which leads to {}", main.label.named) } else { String::new() };
    lines.push(format!("     {}{leads_to}", position.moves(main, |_| true)));
    for (at, mover) in position.movers.iter().enumerate() {
        let deviates =
            |picks: &[usize]| picks.iter().zip(&main.picks).enumerate().all(|(own, (a, b))| (a != b) == (own == at));
        for branch in
            position.branches.iter().filter(|branch| deviates(&branch.picks) && !branch.label.named.is_empty())
        {
            let remark = remark(position, branch);
            lines.push(format!(
                "       if {} instead: {}{remark}",
                position.moves(branch, |own| own == at),
                branch.label.named
            ));
        }
        lines.extend(mover.rest.iter().map(|rest| format!("       ({} has {rest})", mover.agent)));
    }
    let is_joint = |branch: &&Branch| branch.picks.iter().zip(&main.picks).filter(|(a, b)| a != b).count() > 1;
    for branch in position.branches.iter().filter(is_joint).filter(|branch| branch.mark != Mark::Plain) {
        lines.push(format!(
            "       if {}: {}{}",
            position.moves(branch, |_| true),
            branch.label.named,
            remark(position, branch)
        ));
    }
}

fn remark(position: &Position, branch: &Branch) -> String {
    position.remark(branch).map_or(String::new(), |remark| format!("   <- {remark}"))
}
