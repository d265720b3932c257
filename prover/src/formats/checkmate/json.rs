//! A JSON reader that keeps each value's place and each number's digits, and needs no stack for depth.

use crate::formats::file::{File, Imported, quoted_length, span};
use crate::formats::names::quoted;
use crate::formats::tree::Label;
use mpl_cert_format::program::Span;

/// The values and the keys of a text, in its order.
pub struct Document<'t> {
    file: File<'t>,
    entries: Vec<Entry>,
}

struct Entry {
    /// Of a list or an object, its opening bracket.
    place: Span,
    /// The first entry that is not inside it.
    end: u32,
}

impl<'t> Document<'t> {
    pub fn read(file: File<'t>) -> Imported<Self> {
        let mut scanner = Scanner { file, token: "", place: Span::default() };
        let (mut entries, mut open) = (Vec::<Entry>::new(), Vec::<(usize, &str)>::new());
        scanner.advance()?;
        loop {
            if matches!(open.last(), Some((_, "}"))) {
                entries.push(Entry { place: scanner.place, end: entries.len() as u32 + 1 });
                scanner.expect(|token| token.starts_with('"'), "a key in quotes")?;
                scanner.expect(|token| token == ":", "`:`")?;
            }
            let closer =
                [("{", "}"), ("[", "]")].iter().find(|(opener, _)| *opener == scanner.token).map(|pair| pair.1);
            open.extend(closer.map(|closer| (entries.len(), closer)));
            entries.push(Entry { place: scanner.place, end: entries.len() as u32 + 1 });
            scanner.expect(starts_value, "a value")?;
            if closer.is_some_and(|closer| scanner.token != closer) {
                continue;
            }
            while let Some((entry, _)) = open.pop_if(|(_, closer)| scanner.token == *closer) {
                entries[entry].end = entries.len() as u32;
                scanner.advance()?;
            }
            match open.last() {
                Some((_, "}")) => scanner.expect(|token| token == ",", "`,` or `}`")?,
                Some(_) => scanner.expect(|token| token == ",", "`,` or `]`")?,
                None => {
                    return scanner.expect(str::is_empty, "the end of the file").map(|()| Document { file, entries });
                }
            }
        }
    }

    pub fn root(&self) -> Json<'_, 't> {
        Json { document: self, entry: 0 }
    }
}

fn starts_value(token: &str) -> bool {
    matches!(token, "true" | "false" | "null") || token.starts_with(['{', '[', '"']) || is_number(token)
}

fn is_number(token: &str) -> bool {
    token.starts_with(|first: char| first == '-' || first.is_ascii_digit())
}

struct Scanner<'t> {
    file: File<'t>,
    token: &'t str,
    place: Span,
}

impl Scanner<'_> {
    fn advance(&mut self) -> Imported<()> {
        let is_mark = |character| matches!(character, '{' | '}' | '[' | ']' | ':' | ',' | '"');
        let rest = self.file.text[self.place.range().end..].trim_start();
        // The end of the text stands just after the last token, and so on its line.
        let start = if rest.is_empty() { self.place.range().end } else { self.file.text.len() - rest.len() };
        let length = match rest.find(|character| is_mark(character) || character.is_whitespace()) {
            Some(0) if rest.starts_with('"') => quoted_length(rest)
                .filter(|&length| !rest[..length].contains('\n'))
                .ok_or_else(|| self.file.error(span(start, start), "this string is not closed on its line"))?,
            Some(length) => length.max(1),
            None => rest.len(),
        };
        (self.token, self.place) = (&rest[..length], span(start, start + length));
        Ok(())
    }

    fn expect(&mut self, is_wanted: impl Fn(&str) -> bool, what: &str) -> Imported<()> {
        match self.token {
            token if is_wanted(token) => self.advance(),
            "" => self.file.refuse(self.place, format!("this is not valid JSON: expected {what}, but the file ends")),
            found => {
                self.file.refuse(self.place, format!("this is not valid JSON: expected {what}, found `{found:.40}`"))
            }
        }
    }
}

/// One value of a document.
#[derive(Clone, Copy)]
pub struct Json<'d, 't> {
    document: &'d Document<'t>,
    entry: usize,
}

impl<'d, 't> Json<'d, 't> {
    pub fn place(self) -> Span {
        self.document.entries[self.entry].place
    }

    pub fn refuse<T>(self, cause: impl std::fmt::Display) -> Imported<T> {
        self.document.file.refuse(self.place(), cause)
    }

    fn token(self) -> &'t str {
        &self.document.file.text[self.place().range()]
    }

    pub fn is_object(self) -> bool {
        self.token() == "{"
    }

    fn expected<T>(self, what: &str) -> Imported<T> {
        self.refuse(format!("expected {what}, found `{:.40}`", self.token()))
    }

    fn parts(self) -> impl Iterator<Item = Self> + use<'d, 't> {
        let (document, end) = (self.document, self.document.entries[self.entry].end as usize);
        let inside = move |entry: usize| (entry < end).then_some(Json { document, entry });
        std::iter::successors(inside(self.entry + 1), move |part| inside(document.entries[part.entry].end as usize))
    }

    pub fn items(self) -> Imported<Vec<Self>> {
        if self.token() == "[" { Ok(self.parts().collect()) } else { self.expected("a list") }
    }

    /// The digits, if this is a number.
    pub fn number(self) -> Option<&'t str> {
        Some(self.token()).filter(|token| is_number(token))
    }

    pub fn string(self) -> Imported<Label<'t>> {
        match self.token().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(text) if !text.contains('\\') => Ok(text.into()),
            Some(_) => serde_json::from_str::<String>(self.token()).map_or_else(
                |_| self.refuse("this is not valid JSON: the string has a broken escape"),
                |text| Ok(text.into()),
            ),
            None => self.expected("a string"),
        }
    }

    /// The values of these keys of an object; `null` counts as none. Other keys are ignored, as CheckMate ignores
    /// them, unless they look like a misspelling that would drop something silently.
    pub fn fields<const N: usize>(self, keys: [&str; N]) -> Imported<[Option<Self>; N]> {
        if !self.is_object() {
            return self.expected("an object");
        }
        let (mut values, mut others, mut parts) = ([None; N], Vec::new(), self.parts());
        while let Some((key, value)) = parts.next().zip(parts.next()) {
            let name = key.string()?;
            match keys.iter().position(|known| *known == name) {
                Some(at) if values[at].replace(value).is_some() => {
                    return key.refuse(format!("`{name}` is given twice"));
                }
                Some(_) => {}
                None => others.push((key, name)),
            }
        }
        for (key, name) in others.iter().filter(|(_, name)| name.len() < 40) {
            let is_meant =
                |at: &usize| values[*at].is_none() && strsim::osa_distance(&name.trim().to_lowercase(), keys[*at]) <= 2;
            if let Some(at) = (0..N).find(is_meant) {
                return key.refuse(format!("the key {} is unknown; did you mean `{}`?", quoted(name), keys[at]));
            }
        }
        Ok(values.map(|value: Option<Self>| value.filter(|value| value.token() != "null")))
    }

    /// A value that this object must have.
    pub fn required(self, value: Option<Self>, key: &str) -> Imported<Self> {
        value.map_or_else(|| self.refuse(format!("this object has no `{key}`")), Ok)
    }
}
