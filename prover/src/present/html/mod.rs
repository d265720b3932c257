//! Self-contained web pages: one for a certificate, and an index for an archive. They load nothing and run no script.

pub mod escape;
pub mod figures;
pub mod game;
pub mod tree;

use super::cuts::{CutCase, Definition};
use super::key::key;
use super::view::{ClaimView, Presentation};
use escape::escape;
use mpl_cert_format::text::{unmistakable, with_plain_line_ends};
use mpl_check::values::as_equations;
use mpl_check::{ClaimReport, Rejection, Report, Verdict};

const MOST_SOURCE_LINES: usize = 2000;

pub fn document(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n",
        escape(title),
        include_str!("style.css")
    )
}

fn warnings(claim: &ClaimReport) -> String {
    claim.warnings.iter().map(|warning| format!("<p class=\"warning\">Warning: {}.</p>", escape(warning))).collect()
}

fn badge(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Proved { .. } => "<span class=\"badge proved\">proved</span>",
        Verdict::Refuted { .. } => "<span class=\"badge refuted\">refuted</span>",
        Verdict::Open => "<span class=\"badge open\">open</span>",
    }
}

/// The comment with which a source opens.
fn account(source: &str) -> String {
    let comment: Vec<_> = source.lines().map_while(|line| line.strip_prefix("//")).map(str::trim).take(12).collect();
    escape(&comment.join(" "))
}

fn settings(report: &Report) -> String {
    if report.settings.is_empty() {
        String::new()
    } else {
        format!("<p>With the settings <code>{}</code>.</p>\n", escape(&as_equations(&report.settings)))
    }
}

pub fn page(presentation: &Presentation) -> String {
    let Presentation { report, claims } = presentation;
    let mut body = format!("<header>\n<p class=\"kind\">Mechanism</p>\n<h1>{}</h1>\n", escape(&report.mechanism));
    body += &Some(account(&report.source)).filter(|account| !account.is_empty()).map_or(String::new(), |account| {
        format!("<blockquote title=\"The author's comment, which is not checked\">{account}</blockquote>\n")
    });
    body += &settings(report);
    let entry = |claim: &ClaimView| {
        format!(
            "<li>{} <a href=\"#claim-{1}\">{1}</a>{2}</li>\n",
            badge(&claim.report.verdict),
            escape(&claim.report.name),
            warnings(&claim.report)
        )
    };
    body += &format!("<ul class=\"verdicts\">\n{}</ul>\n</header>\n", claims.iter().map(entry).collect::<String>());
    body.extend(claims.iter().map(claim_section));
    body += &key_section(presentation);
    body += &format!("<section>\n<h2>Source</h2>\n{}</section>\n", listing(&report.source));
    body += &format!(
        "<footer>This page shows the certificate <code>{}</code>, which the checker accepted. The page is no proof itself: run <code>mpl-check</code> on the certificate.</footer>\n",
        report.id
    );
    document(&report.mechanism, &body)
}

fn listing(source: &str) -> String {
    let source = with_plain_line_ends(source);
    let line = |line: &str| {
        let line = unmistakable(&format!("{line:.2000}"));
        let (code, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
        format!("<li>{}<i>{}</i></li>\n", escape(code), escape(comment))
    };
    let folded = source.lines().count() > MOST_SOURCE_LINES || source.lines().any(|line| line.chars().count() > 2000);
    let note = if folded {
        "<p class=\"note\">The source is cut short here; <code>mpl-prove source</code> prints all of it.</p>\n"
    } else {
        ""
    };
    format!(
        "<ol class=\"listing\">\n{}</ol>\n{note}",
        source.lines().take(MOST_SOURCE_LINES).map(line).collect::<String>()
    )
}

fn claim_section(claim: &ClaimView) -> String {
    let (name, summary) = (escape(&claim.report.name), claim.report.to_string());
    let mut html = format!(
        "<section id=\"claim-{name}\">\n<h2>{name} {}</h2>\n<pre class=\"claim\">{}</pre>\n",
        badge(&claim.report.verdict),
        escape(&claim.statement)
    );
    let sentence = |line: &str| {
        let mut letters = line.trim().chars();
        format!("{}{}. ", letters.next().unwrap_or(' ').to_uppercase(), letters.as_str())
    };
    let mut lines = summary
        .split_once(": ")
        .map_or("", |(_, rest)| rest)
        .lines()
        .take(summary.lines().count() - claim.report.warnings.len());
    let (verdict, meaning) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default().trim());
    html += &format!(
        "<p>{}</p>\n",
        escape(&(sentence(&format!("{verdict}: {meaning}")) + &lines.map(sentence).collect::<String>()))
    );
    html += &warnings(&claim.report);
    if !claim.reasons.is_empty() {
        let reason =
            |reason: &String| format!("<li>{}</li>\n", reason.lines().map(escape).collect::<Vec<_>>().join("<br>"));
        html += &format!("<ul class=\"reasons\">\n{}</ul>\n", claim.reasons.iter().map(reason).collect::<String>());
    }
    if claim.outline.is_empty() {
        return html + "</section>\n";
    }
    html += &claim
        .game
        .as_ref()
        .map_or_else(|why| format!("<p class=\"note\">{}</p>\n", escape(&why.to_string())), game::game);
    html.extend(claim.definitions.first().map(|_| "<h3>The evidence</h3>\n"));
    html += &folded(claim.definitions.iter().map(definition).collect(), "points of the mechanism");
    html += "<details>\n<summary>The derivation, rule by rule</summary>\n<div class=\"outline\">\n";
    for line in &claim.outline {
        let (indent, text) = (2 * line.depth.min(24), escape(&line.text));
        html += &match &line.rule {
            Some(rule) => format!(
                "<div><code style=\"margin-left:{indent}ch\">{text}</code><span>{}</span></div>\n",
                escape(rule)
            ),
            None => format!("<div class=\"predicate\"><code style=\"margin-left:{indent}ch\">{text}</code></div>\n"),
        };
    }
    html + "</div>\n</details>\n</section>\n"
}

/// The first few of some blocks, with the others behind a fold.
fn folded(blocks: Vec<String>, noun: &str) -> String {
    const MOST_UNFOLDED: usize = 8;
    if blocks.len() <= MOST_UNFOLDED + 1 {
        return blocks.concat();
    }
    let (first, rest) = blocks.split_at(MOST_UNFOLDED);
    format!("{}<details>\n<summary>{} more {noun}</summary>\n{}</details>\n", first.concat(), rest.len(), rest.concat())
}

fn cut_case(CutCase { when, entries }: &CutCase) -> String {
    let mut html = match &when[..] {
        "" => "<div class=\"case\"><p>in every state</p>\n<dl>\n".into(),
        when => format!("<div class=\"case\"><p>where <code>{}</code></p>\n<dl>\n", escape(when)),
    };
    for entry in entries {
        for (number, line) in entry.lines.iter().enumerate() {
            let caption = if number == 0 { &entry.caption } else { "or" };
            html += &format!("<dt>{}</dt><dd><code>{}</code></dd>\n", escape(caption), escape(line));
        }
    }
    html + "</dl></div>\n"
}

fn key_section(presentation: &Presentation) -> String {
    let gloss = |(sign, meaning)| format!("<dt><code>{}</code></dt><dd>{}</dd>\n", escape(sign), escape(meaning));
    match key(presentation).into_iter().map(gloss).collect::<String>() {
        glosses if glosses.is_empty() => glosses,
        glosses => {
            format!("<section>\n<h2>Key to the notation</h2>\n<dl class=\"glosses\">\n{glosses}</dl>\n</section>\n")
        }
    }
}

fn definition(Definition { name, about, cases, abbreviations, table, note }: &Definition) -> String {
    let mut html = format!("<h4><code>{}</code> {}</h4>\n", escape(name), escape(about));
    html += &folded(cases.iter().map(cut_case).collect(), "cases");
    let abbreviation = |text: &String| format!("<p class=\"part\"><code>{}</code></p>\n", escape(text));
    html += &folded(abbreviations.iter().map(abbreviation).collect(), "parts");
    if let [heading, rows @ ..] = &table[..] {
        let row = |cells: &Vec<String>, tag: &str| {
            format!(
                "<tr>{}</tr>\n",
                cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect::<String>()
            )
        };
        html += &format!(
            "<div class=\"scroll\"><table class=\"rows\">\n{}{}</table></div>\n",
            row(heading, "th"),
            rows.iter().map(|cells| row(cells, "td")).collect::<String>()
        );
    }
    html + &note.as_ref().map_or(String::new(), |note| format!("<p class=\"note\">{}</p>\n", escape(note)))
}

/// The name of an entry's page, which is safe in a path and in a link.
pub fn page_name(report: &Report) -> String {
    format!("{:.100}-{:.16}.html", report.mechanism, report.id)
}

/// Each entry is its path in the archive and what the checker made of it.
pub fn index(entries: &[(String, Result<Report, Rejection>)]) -> String {
    let row = |(path, result): &(String, Result<Report, Rejection>)| match result {
        Ok(report) => {
            let claims: String = report
                .claims
                .iter()
                .map(|claim| format!("<li>{} {}{}</li>", badge(&claim.verdict), escape(&claim.name), warnings(claim)))
                .collect();
            let link = format!(
                "<a href=\"{}\">{}</a> <code>{:.12}</code>",
                escape(&page_name(report)),
                escape(&report.mechanism),
                report.id
            );
            format!(
                "<article><div><h2>{link}</h2><p>{}</p>\n{}</div><ul class=\"verdicts\">{claims}</ul></article>\n",
                account(&report.source),
                settings(report)
            )
        }
        Err(rejection) => format!(
            "<article><div><h2>{}</h2><p>{}</p></div><ul class=\"verdicts\"><li><span class=\"badge refuted\">not accepted</span></li></ul></article>\n",
            escape(path),
            escape(&rejection.message)
        ),
    };
    let (accepted, count) = (
        entries.iter().filter(|(_, result)| result.is_ok()).count(),
        crate::messages::words::count(entries.len() as u64, "certificate"),
    );
    let header = format!(
        "<header>\n<p class=\"kind\">Archive</p>\n<h1>Certified mechanisms</h1>\n<p>{count}, of which the checker accepted {accepted}.</p>\n</header>\n"
    );
    document("Certified mechanisms", &(header + &entries.iter().map(row).collect::<String>()))
}
