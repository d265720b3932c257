//! The sections of a page that show a claim's evidence and its derivation.

use crate::present::cuts::{CutCase, Definition};
use crate::present::view::ClaimView;
use maud::{Markup, html};

/// Evidence with more cases and rows than this starts folded.
const MOST_OPEN: usize = 8;

pub fn evidence(ClaimView { definitions, layers, outline, .. }: &ClaimView) -> Markup {
    let size: usize = definitions.iter().map(|definition| definition.cases.len() + definition.table.len()).sum();
    html! {
        h3 { "The evidence" }
        @if !definitions.is_empty() {
            details open[size <= MOST_OPEN] {
                summary { @if layers.is_empty() { "Point by point" } @else { "The equilibrium, point by point" } }
                (folded(definitions, definition, "points of the mechanism"))
            }
        }
        @if !layers.is_empty() {
            p.note { "Other outcomes are ruled out in " (layers.len()) " layers of upper bounds." }
        }
        @for layer in layers {
            details.layer {
                summary { (layer.title) }
                p.note { (layer.note) }
                (folded(&layer.definitions, definition, "points of the mechanism"))
            }
        }
        details {
            summary { "The derivation, rule by rule" }
            div.outline {
                @for line in outline {
                    div.predicate[line.rule.is_none()] {
                        code style={ "margin-left:" (2 * line.depth.min(24)) "ch" } { (line.text) }
                        @if let Some(rule) = &line.rule { span { (rule) } }
                    }
                }
            }
        }
    }
}

/// The first few of some items, with the others behind a fold.
fn folded<T>(items: &[T], show: fn(&T) -> Markup, noun: &str) -> Markup {
    const MOST_UNFOLDED: usize = 8;
    let (first, rest) = items.split_at(if items.len() <= MOST_UNFOLDED + 1 { items.len() } else { MOST_UNFOLDED });
    html! {
        @for item in first { (show(item)) }
        @if !rest.is_empty() {
            details { summary { (rest.len()) " more " (noun) } @for item in rest { (show(item)) } }
        }
    }
}

fn definition(Definition { name, about, cases, abbreviations, table, note }: &Definition) -> Markup {
    let is_empty = cases.is_empty() && table.is_empty();
    html! {
        h4 { code { (name) } " " (about) @if let (true, Some(note)) = (is_empty, note) { ". " (note) } }
        (folded(cases, cut_case, "cases"))
        (folded(abbreviations, |text| html! { p.part { code { (text) } } }, "parts"))
        @if let [heading, rows @ ..] = &table[..] {
            div.scroll {
                table.rows {
                    tr { @for cell in heading { th { (cell) } } }
                    @for row in rows { tr { @for cell in row { td { (cell) } } } }
                }
            }
        }
        @if let (false, Some(note)) = (is_empty, note) { p.note { (note) } }
    }
}

fn cut_case(CutCase { when, entries }: &CutCase) -> Markup {
    html! {
        div.case {
            p { @if when.is_empty() { "in every state" } @else { "where " code { (when) } } }
            dl {
                @for entry in entries {
                    @for (number, line) in entry.lines.iter().enumerate() {
                        dt { @if number == 0 { (entry.caption) } @else { "or" } }
                        dd { code { (line) } }
                    }
                }
            }
        }
    }
}
