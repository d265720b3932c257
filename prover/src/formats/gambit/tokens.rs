//! The tokens of Gambit's formats, and the prologue that they share.

use crate::formats::file::quoted_length;
use crate::formats::file::{File, Imported, span};
use crate::formats::tree::Label;
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::program::Span;
use mpl_cert_format::text::line_of;

/// In a label it counts as the space that it looks like.
const NO_BREAK_SPACE: char = '\u{A0}';
/// It stands for nothing. Some editors end a file with it.
pub const FILLER: char = '\u{1A}';

pub struct Tokens<'t> {
    pub file: File<'t>,
    /// A brace, a label with its quotes, or a word. It is empty at the end.
    pub token: &'t str,
    pub place: Span,
}

impl<'t> Tokens<'t> {
    /// Reads up to the end of the list of players, and returns the title and that list.
    pub fn prologue(file: File<'t>, format: &str, version: &str) -> Imported<(Self, Label<'t>, Vec<Label<'t>>)> {
        let mut tokens = Tokens { file, token: "", place: Span::default() };
        tokens.advance()?;
        tokens.expect(format)?;
        if !tokens.eat(version)? {
            return tokens.expected(&format!("version {version} of the format"));
        }
        // The two letters once told rationals from floating point. Both are read exactly.
        if !tokens.eat("D")? {
            tokens.expect("R")?;
        }
        let title = tokens.label("the title")?;
        let players = tokens.labels("a player")?;
        Ok((tokens, title, players))
    }

    pub fn advance(&mut self) -> Imported<()> {
        // Commas between payoffs are optional.
        let is_blank = |character: char| character.is_whitespace() || matches!(character, ',' | FILLER);
        let rest = self.file.text[self.place.range().end..].trim_start_matches(is_blank);
        let start = self.file.text.len() - rest.len();
        let length = match rest.as_bytes().first() {
            Some(b'{' | b'}') => 1,
            Some(b'"') => quoted_length(rest).ok_or_else(|| {
                let error = self.file.error(span(start, start), "this label is never closed");
                error.help("a `\"` is missing here or earlier; inside a label, write `\\\"`")
            })?,
            _ => {
                let ends_word = |character| is_blank(character) || matches!(character, '{' | '}' | '"');
                word_length(rest, ends_word)
            }
        };
        (self.token, self.place) = (&rest[..length], span(start, start + length));
        Ok(())
    }

    pub fn eat(&mut self, token: &str) -> Imported<bool> {
        if self.token == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, token: &str) -> Imported<()> {
        if self.eat(token)? { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    pub fn expected<T>(&self, what: &str) -> Imported<T> {
        let error = match self.token {
            "" => self.file.error(self.here(), format!("expected {what}, but the file ends")),
            found => self.file.error(self.place, format!("expected {what}, found `{found:.40}`")),
        };
        let is_curly = self.token.starts_with(['“', '”', '„']);
        Err(Box::new(if is_curly { error.help("labels stand between straight quotes, `\"`") } else { error }))
    }

    /// A warning for any text after the game. It is an error if `more_game` finds a place in it that looks like more.
    pub fn pass_over_the_rest(
        &self,
        more_game: fn(&str) -> Option<usize>,
        expected: &str,
    ) -> Imported<Option<Diagnostic>> {
        let (text, start) = (self.file.text, self.place.range().start);
        if let Some(at) = more_game(&text[start..]) {
            let cause = format!("expected {expected}, but this looks like more of the game");
            return self.file.refuse(span(start + at, start + at), cause);
        }
        let warning =
            || Diagnostic::warning(format!("line {}: the text after the game is ignored", line_of(text, start)));
        Ok((!self.token.is_empty()).then(|| warning().label(self.place, "from here on")))
    }

    /// The place of the token, or at the end that of the last character.
    pub fn here(&self) -> Span {
        let end = self.file.text.trim_end().char_indices().next_back().map_or(0, |(offset, _)| offset);
        if self.token.is_empty() { span(end, end) } else { self.place }
    }

    pub fn integer<T: std::str::FromStr>(&mut self, what: &str) -> Imported<T> {
        let whole = self.token.split_once('.').filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
        let Ok(integer) = whole.map_or(self.token, |(whole, _)| whole).parse() else { return self.expected(what) };
        self.advance().map(|()| integer)
    }

    pub fn optional_label(&mut self) -> Imported<Option<Label<'t>>> {
        let Some(text) = self.token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else { return Ok(None) };
        self.advance()?;
        if !text.contains(['\\', NO_BREAK_SPACE, FILLER]) {
            return Ok(Some(text.into()));
        }
        let text = text.replace(NO_BREAK_SPACE, " ").replace(FILLER, "");
        Ok(Some(text.split("\\\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\").into()))
    }

    pub fn label(&mut self, what: &str) -> Imported<Label<'t>> {
        self.optional_label()?.map_or_else(|| self.expected(&format!("{what} in quotes")), Ok)
    }

    /// One or more labels in braces.
    pub fn labels(&mut self, what: &str) -> Imported<Vec<Label<'t>>> {
        self.expect("{")?;
        let mut labels = vec![self.label(what)?];
        while !self.eat("}")? {
            labels
                .push(self.optional_label()?.map_or_else(|| self.expected(&format!("`}}` or {what} in quotes")), Ok)?);
        }
        labels.shrink_to_fit();
        Ok(labels)
    }
}

pub fn starts_number(text: &str) -> bool {
    text.trim_start_matches(['+', '-', '−', '.']).starts_with(|first: char| first.is_ascii_digit())
}

/// As in Gambit, a number needs no space before the sign of the next, nor before a letter that is a token.
fn word_length(text: &str, ends_word: impl Fn(char) -> bool) -> usize {
    let is_number = starts_number(text);
    let ends_number = |at: usize, character: char| match character {
        '+' | '-' => text[..at].ends_with(|last: char| last.is_ascii_digit() || last == '.'),
        'p' | 't' | 'c' | 'R' | 'D' => text[at + 1..].starts_with(&ends_word),
        _ => false,
    };
    let end =
        text.char_indices().find(|&(at, character)| ends_word(character) || is_number && ends_number(at, character));
    end.map_or(text.len(), |(at, _)| at)
}
