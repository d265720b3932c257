//! What all pages share: the document around them, warnings, and the listing of a source.

use maud::{DOCTYPE, Markup, PreEscaped, html};
use mpl_cert_format::syntax::{Piece, pieces};
use mpl_cert_format::text::{printable, unmistakable, with_plain_line_ends};

const MOST_LINES: usize = 2000;
const LONGEST_LINE: usize = 2000;

/// A page that loads nothing and runs no script. Characters that are invisible or reorder text are spelt out.
pub fn document(title: &str, more_style: &'static str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) (PreEscaped(more_style)) }
            }
            body { main { (body) } }
        }
    };
    page.into_string().split('\n').map(|line| printable(line) + "\n").collect()
}

/// A sentence in which backticks mark code.
pub fn prose(text: &str) -> Markup {
    html! {
        @for (at, part) in text.split('`').enumerate() {
            @if at % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

pub fn warnings(texts: &[String]) -> Markup {
    html! { @for text in texts { p.warning { "Warning: " (text) "." } } }
}

/// Comments are set apart just where the tokenizer finds them.
pub fn listing(source: &str) -> Markup {
    let source = with_plain_line_ends(source);
    let mut lines = vec![Vec::new()];
    for Piece { text, is_comment } in pieces(source.trim_end()) {
        for (at, part) in text.split('\n').enumerate() {
            lines.extend((at > 0).then(Vec::new));
            lines.last_mut().expect("there is a first line").push((is_comment, part));
        }
    }
    html! {
        section {
            h2 { "Source" }
            p.note { "Comments are " i.comment { "shaded" } ". They are the author's words, and are not checked." }
            ol.listing { @for parts in lines.iter().take(MOST_LINES) { li { (line(parts)) } } }
            @if lines.len() > MOST_LINES {
                p.warning { "The source goes on; " code { "mpl-prove source" } " prints all of it." }
            }
        }
    }
}

fn line(parts: &[(bool, &str)]) -> Markup {
    let (mut room, mut shown) = (LONGEST_LINE, Vec::new());
    for &(is_comment, text) in parts.iter().filter(|(_, text)| !text.is_empty()) {
        shown.extend((room > 0).then(|| (is_comment, unmistakable(&format!("{text:.room$}")))));
        room = room.saturating_sub(text.chars().count());
    }
    html! {
        @for (is_comment, text) in shown { @if is_comment { i.comment { (text) } } @else { (text) } }
        @if room == 0 { span.warning { "This line is cut short." } }
    }
}
