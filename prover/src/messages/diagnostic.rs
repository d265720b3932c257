//! Messages that point into the source, and how they are shown.

use ariadne::{Color, Config, Label, Report, ReportKind, Source};
use mpl_cert_format::program::Span;
use mpl_cert_format::text::{line_of, printable, unmistakable};

/// A line that is longer than this is not drawn; the message gives an excerpt.
const LONGEST_LINE: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Plain,
    Error,
    Warning,
    Refutation,
    Open,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    kind: Kind,
    pub message: String,
    /// For an open claim, the part of the message that says why.
    pub why_open: Option<String>,
    labels: Vec<(Span, String)>,
    /// Each with the word that introduces it.
    notes: Vec<(&'static str, String)>,
}

impl Diagnostic {
    fn new(kind: Kind, message: impl Into<String>) -> Self {
        Diagnostic { kind, message: message.into(), why_open: None, labels: Vec::new(), notes: Vec::new() }
    }

    pub fn plain(message: impl Into<String>) -> Self {
        Diagnostic::new(Kind::Plain, message)
    }

    pub fn error(message: impl Into<String>) -> Self {
        Diagnostic::new(Kind::Error, message)
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Diagnostic::new(Kind::Warning, message)
    }

    pub fn refutation(message: impl Into<String>) -> Self {
        Diagnostic::new(Kind::Refutation, message)
    }

    pub fn open(claim: &str, why: impl std::fmt::Display) -> Self {
        Diagnostic {
            why_open: Some(why.to_string()),
            ..Diagnostic::new(Kind::Open, format!("claim {claim}: open: {why}"))
        }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(("note", text.into()));
        self
    }

    pub fn note_if(self, wanted: bool, text: impl Into<String>) -> Self {
        if wanted { self.note(text) } else { self }
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.notes.push(("help", text.into()));
        self
    }

    pub fn place(&self) -> Option<Span> {
        self.labels.first().map(|(span, _)| *span)
    }

    /// The labels and the notes as sentences. A label quotes the start of what it points at.
    pub fn sentences(&self, source: &str) -> Vec<String> {
        let labels = self.labels.iter().map(|(span, text)| {
            let whole = &source[span.range()];
            let start = format!("{:.60}", whole.lines().next().unwrap_or_default());
            let cut = if start.len() < whole.len() { " ..." } else { "" };
            format!("line {}, `{}{cut}`: {text}", line_of(source, span.range().start), unmistakable(&start))
        });
        labels.chain(self.notes.iter().map(|(_, text)| text.clone())).collect()
    }

    /// The message as it appears on a terminal. No character of the source or its name can act on the terminal.
    pub fn render(&self, name: &str, source: &str, color: bool) -> String {
        let (prefix, hue, escape) = match self.kind {
            Kind::Plain => ("", Color::Green, 32),
            Kind::Error => ("error: ", Color::Red, 31),
            Kind::Warning => ("warning: ", Color::Yellow, 33),
            Kind::Refutation => ("", Color::Red, 31),
            Kind::Open => ("", Color::Yellow, 33),
        };
        let headline = format!("{prefix}{}", printable(&self.message));
        let mut text = if color { format!("\x1b[1;{escape}m{headline}\x1b[0m\n") } else { headline + "\n" };
        text += &self.draw_labels(&printable(name), source, color, hue);
        for (word, note) in &self.notes {
            text += &format!("  {word}: {}\n", note.lines().map(printable).collect::<Vec<_>>().join("\n      "));
        }
        text
    }

    fn draw_labels(&self, name: &str, source: &str, color: bool, hue: Color) -> String {
        // A place at the end of the text is shown at its last character.
        let last = source.trim_end().char_indices().next_back().map_or(0, |(offset, _)| offset);
        let start = |span: &Span| span.range().start.min(last);
        let line_start = |offset: usize| source[..offset].rfind('\n').map_or(0, |end| end + 1);
        let line_end = |offset: usize| source[offset..].find('\n').map_or(source.len(), |end| offset + end);
        let is_long = |(span, _): &(Span, String)| line_end(start(span)) - line_start(start(span)) > LONGEST_LINE;
        if self.labels.is_empty()
            || source.trim().is_empty()
            || source.len() > 1 << 22
            || self.labels.iter().any(is_long)
        {
            let excerpt = |(span, text): &(Span, String)| {
                let (at, column) = (start(span), 1 + source[line_start(start(span))..start(span)].chars().count());
                format!(
                    "  {name}:{}:{column}: `{}`: {}\n",
                    line_of(source, at),
                    printable(&format!("{:.40}", &source[at..line_end(at)])),
                    printable(text)
                )
            };
            return self.labels.iter().map(excerpt).collect();
        }
        // Only the first line of a span is marked, and each character stays one character, so columns hold.
        let characters = |span: &Span| {
            let (first, end) = (start(span), span.range().end.clamp(start(span), line_end(start(span))));
            let before = source[..first].chars().count();
            (name, before..before + source[first..end].chars().count().max(1))
        };
        let harmless = |character: char| {
            character == '\n' || printable(character.encode_utf8(&mut [0; 4])).len() == character.len_utf8()
        };
        let shown: String = source
            .chars()
            .map(|character| {
                if harmless(character) {
                    character
                } else if character.is_whitespace() {
                    ' '
                } else {
                    '\u{FFFD}'
                }
            })
            .collect();
        let mut labels: Vec<_> = self.labels.iter().collect();
        labels.sort_by_key(|(span, _)| span.start);
        let labels = labels
            .into_iter()
            .map(|(span, text)| Label::new(characters(span)).with_message(printable(text)).with_color(hue));
        let report = Report::build(ReportKind::Error, characters(&self.labels[0].0))
            .with_config(Config::new().with_color(color))
            .with_labels(labels);
        let mut drawn = Vec::new();
        report.finish().write((name, Source::from(shown)), &mut drawn).expect("writing to memory cannot fail");
        // The first line is ariadne's own headline.
        String::from_utf8_lossy(&drawn).lines().skip(1).map(|line| format!("{}\n", line.trim_end())).collect()
    }
}
